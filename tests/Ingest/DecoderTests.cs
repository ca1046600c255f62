using System.Text;
using System.Text.Json;
using Json.Schema;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Transports;

namespace StreamCarbon.Tests.Ingest;

public sealed class DecoderTests
{
    private const string Here = """ "id": "a", "lat": 1, "lon": 2, "year": 2000 """;

    private static readonly MessageDecoder Decoder = new(new Settings());

    private static readonly Dictionary<Topic, JsonSchema> Schemas =
        Topics.All.ToDictionary(topic => topic, topic => JsonSchema.FromFile(InRepository($"schemas/{topic.Name()}.schema.json")));

    public static TheoryData<Topic, string> Good => new()
    {
        { Topic.Plots, $$"""{{{Here}}, "agb_mg_ha": 0, "site": 7, "of_my_own": [1], "agb_sd_mg_ha": null}""" },
        { Topic.Plots, """{"id": 7, "deleted": true}""" },
        { Topic.Footprints, """{"id": "a", "lat": 1, "lon": 2, "date": "2020-02-29T23:00:00-05:00", "agb_mg_ha": 5, "track": "t"}""" },
        { Topic.Footprints, $$"""{{{Here}}, "lorey_height_m": 30, "allometry": "mangrove"}""" },
        { Topic.ForestLoss, $$"""{{{Here}}, "area_ha": 3, "kind": "degradation"}""" },
        { Topic.BurnedArea, """{"id": "a", "year": 2000, "geometry": {"type": "Polygon", "coordinates": [[[0,0],[1,0],[1,1],[0,0]]]}}""" },
        { Topic.LandUse, """{"id": "a", "lat": 1, "lon": 2, "year": 1900, "from": "natural", "to": "harvest", "carbon_mgc": 5}""" },
        { Topic.LandUse, """{"id": "a", "lat": 1, "lon": 2, "resolution": 0.25, "values": {"primary": 1, "pft_grass": 1}}""" },
        { Topic.Inventory, """{"id": 1, "year": 1990, "province": 7, "group": "a", "total_mg_ha": 80}""" },
        { Topic.Covariates, """{"lat": 1, "lon": 2, "resolution": 0.1, "values": {"rain": 3, "gone": null}}""" },
    };

    [Theory]
    [MemberData(nameof(Good))]
    public void The_decoder_and_the_published_schema_both_accept(Topic topic, string json)
    {
        Assert.IsNotType<Rejection>(Decode(topic, json));
        Assert.True(FitsSchema(topic, json));
    }

    [Theory]
    [InlineData(Topic.Plots, """{"id": "a", "lat": 112.4, "lon": 2, "year": 2000, "agb_mg_ha": 1}""", "lat: 112.4 is not a latitude")]
    [InlineData(Topic.Plots, $$"""{{{Here}}, "agb_mg_ha": -9999}""", "agb_mg_ha: -9999 is not a biomass")]
    [InlineData(Topic.Plots, $$"""{{{Here}}, "agb_mg_ha": "12"}""", "agb_mg_ha: \"12\" is not a number")]
    [InlineData(Topic.Plots, $$"""{{{Here}}, "agb_mg_ha": 1, "format_version": 2}""", "Upgrade StreamCarbon")]
    [InlineData(Topic.Plots, """{"id": 1.5, "deleted": true}""", "id: 1.5 is not a string or an integer")]
    [InlineData(Topic.Plots, """[]""", "one JSON object")]
    [InlineData(Topic.Footprints, """{"id": "a", "lat": 1, "lon": 2, "date": "03/04/2020", "agb_mg_ha": 1}""", "ISO 8601")]
    [InlineData(Topic.Footprints, $$"""{{{Here}}, "lorey_height_m": 30}""", "allometry: a name is required for lorey_height_m")]
    [InlineData(Topic.Footprints, $$"""{{{Here}}, "hv_backscatter": -14, "allometry": "tropical_dry"}""", "From dB")]
    [InlineData(Topic.ForestLoss, $$"""{{{Here}}}""", "area_ha: a value is required")]
    [InlineData(Topic.ForestLoss, $$"""{{{Here}}, "area_ha": 1, "kind": "fire"}""", "clearing or degradation")]
    [InlineData(Topic.BurnedArea, """{"id": "a", "year": 2000, "geometry": {"type": "LineString"}}""", "a LineString has no area")]
    [InlineData(Topic.Covariates, """{"lat": 1, "lon": 2, "values": {"forest_fraction": 80}}""", "80 is not a fraction")]
    public void The_decoder_and_the_published_schema_both_refuse(Topic topic, string json, string reason)
    {
        Assert.Contains(reason, Assert.IsType<Rejection>(Decode(topic, json)).Reason);
        Assert.False(FitsSchema(topic, json));
    }

    [Fact]
    public void Covariates_for_another_grid_are_refused() => Assert.Contains(
        "0.25 degree cells", Assert.IsType<Rejection>(
            Decode(Topic.Covariates, """{"lat": 1, "lon": 2, "resolution": 0.25, "values": {"a": 1}}""")).Reason);

    [Fact]
    public void A_shot_number_keeps_every_digit() => Assert.Equal(
        "65150000200000001", Assert.IsType<RecordChange>(Decode(Topic.Footprints, """{"id": 65150000200000001, "deleted": true}""")).Id);

    /// <summary>Two triangles, each a quarter of a cell of 12,309.07 ha.</summary>
    [Fact]
    public void Both_lobes_of_a_bow_tie_are_kept()
    {
        Change change = Decode(Topic.ForestLoss, Polygon(["[0,0]", "[0.1,0.1]", "[0.1,0]", "[0,0.1]"]));

        Assert.Equal(12_309.07 / 2, Assert.IsType<ShapeDisturbance>(((RecordChange)change).Observation).Shape.AreaHa(), tolerance: 0.01);
    }

    [Fact]
    public void A_message_past_a_limit_is_refused()
    {
        var random = new Random(1);
        string Anywhere(int _) => FormattableString.Invariant($"[{random.NextDouble():F5},{random.NextDouble():F5}]");
        string Reason(string json) => Assert.IsType<Rejection>(Decode(Topic.ForestLoss, json)).Reason;

        Assert.Contains("the limit is 8388608", Reason(new string(' ', 9 << 20)));
        Assert.Contains("depth", Reason(new string('[', 100_000)));
        Assert.Contains("more than 200000 vertices", Reason(Polygon(Enumerable.Range(0, 200_001).Select(Anywhere))));
        Assert.Contains("crosses itself", Reason(Polygon(Enumerable.Range(0, 50_000).Select(Anywhere))));
    }

    [Theory]
    [MemberData(nameof(Good))]
    public void No_corruption_of_a_message_throws(Topic topic, string json)
    {
        var random = new Random(1);
        byte[] likely = [.. "{}[]\",:-.0123456789e\\ud8nul"u8, 0, 0xFF, 0xC3];
        Change Corrupt(int _)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(json);
            bytes[random.Next(bytes.Length)] = likely[random.Next(likely.Length)];
            bytes[random.Next(bytes.Length)] = likely[random.Next(likely.Length)];
            return Decoder.Decode(topic, new Message(null, bytes));
        }

        Assert.InRange(Enumerable.Range(0, 3000).Select(Corrupt).Count(change => change is Rejection), 1500, 3000);
    }

    private static string Polygon(IEnumerable<string> corners) =>
        $$$"""{"id": "a", "year": 2000, "geometry": {"type": "Polygon", "coordinates": [[{{{string.Join(',', corners)}}}]]}}""";

    private static Change Decode(Topic topic, string json) => Decoder.Decode(topic, new Message(null, Encoding.UTF8.GetBytes(json)));

    private static bool FitsSchema(Topic topic, string json) => Schemas[topic].Evaluate(JsonElement.Parse(json)).IsValid;
}
