using System.Text.Json.Serialization;

namespace StreamCarbon.Contracts.Records;

/// <summary>The input topics. The numbers are stored in state keys.</summary>
public enum Topic
{
    Plots = 0,
    Footprints = 1,

    [JsonStringEnumMemberName("forest-loss")]
    ForestLoss = 2,

    [JsonStringEnumMemberName("burned-area")]
    BurnedArea = 3,
    Covariates = 4,

    [JsonStringEnumMemberName("land-use")]
    LandUse = 5,
    Inventory = 6,
}

public static class Topics
{
    /// <summary>The one topic that StreamCarbon writes and does not read.</summary>
    public const string Updates = "updates";

    private static readonly string[] Names = ["plots", "footprints", "forest-loss", "burned-area", "covariates", "land-use", "inventory"];

    public static IReadOnlyList<Topic> All { get; } = Enum.GetValues<Topic>();

    /// <summary>The name without the Kafka prefix, such as <c>forest-loss</c>.</summary>
    public static string Name(this Topic topic) => Names[(int)topic];

    public static Topic? Named(string name) => Array.IndexOf(Names, name) is >= 0 and int index ? (Topic)index : null;
}
