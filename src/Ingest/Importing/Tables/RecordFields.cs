using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Allometries;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

internal enum FieldType
{
    Text,
    Keyword,
    Number,
    Integer,
    Year,
    Flag,
}

/// <summary>A record field that a column can fill.</summary>
/// <param name="Aliases">Other column names that mean it beyond doubt, unit included.</param>
internal sealed record RecordField(string Name, FieldType Type, params string[] Aliases)
{
    /// <summary>The JSON for a cell's text. Text that is not of the field's type stays text, for the decoder to refuse.</summary>
    /// <param name="scale">Converts a number to the field's unit.</param>
    public string ToJson(string text, bool hasDecimalCommas = false, double scale = 1) => (Type, NumberIn(text, hasDecimalCommas)) switch
    {
        (FieldType.Number, double number) when double.IsFinite(number * scale) => Draft.Json(number * scale),
        (FieldType.Year, double number) => Draft.Json(Math.Floor(number)),
        (FieldType.Integer, _) when long.TryParse(text, CultureInfo.InvariantCulture, out long whole) =>
            whole.ToString(CultureInfo.InvariantCulture),
        (FieldType.Integer, double number) => Draft.Json(number),
        (FieldType.Flag, _) when bool.TryParse(text, out bool flag) => flag ? "true" : "false",
        (FieldType.Flag, 0 or 1) => text.StartsWith('1') ? "true" : "false",
        (FieldType.Keyword, _) => Draft.Json(text.ToLowerInvariant()),
        _ => Draft.Json(text),
    };

    /// <summary>Beside decimal commas a point may group thousands, so there it is refused and not guessed at.</summary>
    public static double? NumberIn(string text, bool hasDecimalCommas)
    {
        string plain = hasDecimalCommas ? text.Replace(".", "?").Replace(',', '.') : text;
        return double.TryParse(plain.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number) ? number : null;
    }
}

/// <summary>The fields of each topic, as a table gives them.</summary>
internal static class RecordFields
{
    private static readonly RecordField Id = new("id", FieldType.Text);
    private static readonly RecordField Agb = new("agb_mg_ha", FieldType.Number, "agb_t_ha", "agbd");
    private static readonly RecordField AgbSd = new("agb_sd_mg_ha", FieldType.Number);
    private static readonly RecordField Area = new("area_ha", FieldType.Number);

    private static readonly RecordField[] Common =
    [
        new("lat", FieldType.Number, "latitude", "point_y"),
        new("lon", FieldType.Number, "longitude", "lng", "long", "point_x"),
        new("date", FieldType.Text),
        new("year", FieldType.Year),
        new("source", FieldType.Text),
        new("revision", FieldType.Integer),
        new("deleted", FieldType.Flag),
    ];

    private static readonly RecordField[] Signals =
    [
        new("allometry", FieldType.Text),
        new("lorey_height_m", FieldType.Number),
        new("wood_density_g_cm3", FieldType.Number),
        new("hv_backscatter", FieldType.Number),
        .. AllometryTable.RelativeHeights.Select(height => new RecordField(height, FieldType.Number, height[..^2])),
    ];

    public static RecordField[] Of(Topic topic) => topic switch
    {
        Topic.Plots => [Id, .. Common, Agb, AgbSd, Area, new("site", FieldType.Text, "plot", "plot_id", "plot_name", "site_id")],
        Topic.Footprints => [Id, .. Common, Agb, AgbSd, new("tree_cover_pct", FieldType.Number), new("track", FieldType.Text), .. Signals],
        Topic.ForestLoss => [Id, .. Common, Area, new("kind", FieldType.Keyword)],
        Topic.BurnedArea => [Id, .. Common, Area, new("cover", FieldType.Keyword)],
        _ => [.. Common, new("resolution", FieldType.Number)],
    };

    /// <param name="option">The option that names the field.</param>
    public static RecordField Require(Topic topic, string name, string option) =>
        Of(topic).FirstOrDefault(field => field.Name == name) ?? throw new InputException(
            $"{option}: {topic.Name()} has no field {Excerpt.Quoted(name)}. "
            + $"It has {string.Join(", ", Of(topic).Select(field => field.Name))}.");

    /// <summary>The JSON of each field that <c>--set</c> gives.</summary>
    public static IReadOnlyDictionary<string, string> Constants(ImportOptions options) => options.Set.ToDictionary(
        entry => entry.Key,
        entry => Require(options.Topic, entry.Key, "--set").ToJson(entry.Value, scale: Units.ScaleOf(entry.Key, options)));
}
