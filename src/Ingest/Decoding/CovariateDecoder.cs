using System.Globalization;
using System.Text.Json;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields and the key of a covariate record. The key is <c>CELL_ID:YEAR</c>, or <c>CELL_ID:static</c>.</summary>
internal static class CovariateDecoder
{
    private const string StaticYear = "static";

    public static string KeyOf(Cell cell, int? year, Grid grid) =>
        string.Create(CultureInfo.InvariantCulture, $"{grid.IdOf(cell)}:{year?.ToString(CultureInfo.InvariantCulture) ?? StaticYear}");

    /// <summary>A key with no value withdraws every layer of its cell and year.</summary>
    public static Change DecodeKey(string key, Grid grid)
    {
        if (key.Split(':') is [string cellText, string yearText]
            && long.TryParse(cellText, NumberStyles.None, CultureInfo.InvariantCulture, out long cellId)
            && grid.CellWithId(cellId) is Cell cell)
        {
            if (yearText == StaticYear)
            {
                return new CovariateChange(cell, Year: null, Revision: 0, Values: null);
            }

            if (int.TryParse(yearText, NumberStyles.None, CultureInfo.InvariantCulture, out int year)
                && year is >= YearSettings.Earliest and <= YearSettings.Latest)
            {
                return new CovariateChange(cell, year, Revision: 0, Values: null);
            }
        }

        return new Rejection(null, $"the key {Excerpt.Quoted(key)} is not CELL_ID:YEAR or CELL_ID:static.");
    }

    public static CovariateChange Decode(FieldReader fields, Grid grid, long revision, bool deleted)
    {
        (Cell cell, int? year) = Address(fields, grid);
        return new CovariateChange(cell, year, revision, deleted ? null : Values(fields));
    }

    /// <summary>The cell and year that a record is about.</summary>
    public static (Cell Cell, int? Year) Address(FieldReader fields, Grid grid)
    {
        CheckResolution(fields, grid, "this project has");
        Vertex place = fields.Require(Field.Lat, fields.Place());
        return (grid.CellAt(place.Lat, place.Lon), fields.Year());
    }

    /// <param name="whose">Comes before the grid's resolution, in an error.</param>
    public static void CheckResolution(FieldReader fields, Grid grid, string whose)
    {
        if (fields.Number(Field.Resolution, 0, 360, "a cell size in degrees.") is double resolution && !grid.HasResolution(resolution))
        {
            fields.Fail(Field.Resolution, string.Create(
                CultureInfo.InvariantCulture,
                $"the record is for {resolution} degree cells, and {whose} {grid.Resolution}. Ingest the source again here."));
        }
    }

    public static bool IsLayerName(string name) =>
        name.Length is > 0 and <= MessageLimits.MaxLayerNameLength
        && !name.AsSpan().ContainsAnyInRange('\0', '\u001F')
        && !name.AsSpan().ContainsAnyInRange('\u007F', '\u009F');

    public static (double Min, double Max, string Expected) RangeOf(string layer) => layer switch
    {
        KnownLayers.ForestFraction => (0, 1, "a fraction (0 to 1)."),
        KnownLayers.TreeCoverPct => (0, 100, "a percentage (0 to 100)."),
        KnownLayers.NdviTotal => (0, 366, "a total of NDVI times days (0 to 366). Is the NDVI scaled?"),
        KnownLayers.ForestDensityRatio => (1e-6, 1e6, "a ratio above zero."),
        _ => (-1e30, 1e30, "a measurement. Is it a no-data value?"),
    };

    private static LayerValue[] Values(FieldReader fields)
    {
        if (fields[Field.Values] is not { ValueKind: JsonValueKind.Object } values
            || values.GetPropertyCount() is 0 or > MessageLimits.MaxLayers)
        {
            fields.Fail(Field.Values, $"an object of 1 to {MessageLimits.MaxLayers} layer names and numbers is required.");
            return [];
        }

        return [.. values.EnumerateObject().Select(layer => Value(fields, layer.Name, layer.Value))];
    }

    private static LayerValue Value(FieldReader fields, string layer, JsonElement value)
    {
        if (!IsLayerName(layer))
        {
            fields.Fail(
                Field.Values,
                $"{Excerpt.Quoted(layer)} is not a layer name (1 to {MessageLimits.MaxLayerNameLength} printable characters).");
        }

        (double min, double max, string expected) = RangeOf(layer);

        // The field's path is spelled out only for a fault, since this runs for every value of every cell.
        return new LayerValue(layer, value.ValueKind == JsonValueKind.Null
            ? null
            : FieldReader.NumberIn(value, min, max) ?? fields.Number($"values.{layer}", value, min, max, expected));
    }
}
