using System.Text.Json;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Batches;

/// <summary>Lays checked JSON records out as columns, with the producer's own fields too.</summary>
internal sealed class JsonColumns(int rows)
{
    /// <summary>Leaves room for the schema beside the longest row.</summary>
    private const int MaxRowBytes = 64 << 10;

    /// <summary>From here on, a double may not hold every digit of an integer.</summary>
    private const double LargestExact = 1e15;

    private readonly OrderedDictionary<(string Name, bool IsLayer), DraftColumn> columns = [];

    public IReadOnlyList<DraftColumn> Columns => columns.Values;

    /// <returns>False if something in the record would be lost or changed, as a geometry would. The columns are then of no use.</returns>
    public bool TryAdd(int row, byte[] json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return json.Length <= MaxRowBytes
                && document.RootElement.EnumerateObject().All(property => TryAdd(row, property.Name, property.Value))
                && columns.Count <= MessageLimits.MaxLayers;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The decoder passes over a byte-order mark, and over half a surrogate pair in a field that it does not read.
            return false;
        }
    }

    private static bool IsColumnName(string name) => CovariateDecoder.IsLayerName(name) && !string.IsNullOrWhiteSpace(name);

    private static bool IsName(string name) => Fields.Named(name) is Field.Id or Field.Site or Field.Track or Field.Source;

    private bool TryAdd(int row, string name, JsonElement value) => value.ValueKind switch
    {
        _ when !IsColumnName(name) => false,
        JsonValueKind.Null => true,
        _ when name == Field.Values.Name() =>
            value.ValueKind == JsonValueKind.Object && value.EnumerateObject().All(layer => TryAddLayer(row, layer.Name, layer.Value)),
        JsonValueKind.String => TrySet(row, name, value.GetString()!),
        JsonValueKind.True or JsonValueKind.False => TrySet(row, name, value.GetBoolean()),
        JsonValueKind.Number when IsName(name) => TrySet(row, name, value.GetRawText()),
        JsonValueKind.Number => Math.Abs(value.GetDouble()) < LargestExact && TrySet(row, name, isLayer: false, value.GetDouble()),
        _ => false,
    };

    private bool TryAddLayer(int row, string name, JsonElement value) =>
        IsColumnName(name)
        && value.ValueKind is JsonValueKind.Number or JsonValueKind.Null
        && TrySet(row, name, isLayer: true, value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble());

    private bool TrySet(int row, string name, string text)
    {
        var column = ColumnOf(name, isLayer: false, () => new DraftTexts(name, new string?[rows])) as DraftTexts;
        column?.Values[row] = text;
        return column is not null;
    }

    private bool TrySet(int row, string name, bool flag)
    {
        var column = ColumnOf(name, isLayer: false, () => new DraftFlags(name, new bool?[rows])) as DraftFlags;
        column?.Values[row] = flag;
        return column is not null;
    }

    private bool TrySet(int row, string name, bool isLayer, double number)
    {
        var column = ColumnOf(name, isLayer, () => new DraftNumbers(name, new double?[rows]) { IsLayer = isLayer }) as DraftNumbers;
        column?.Values[row] = number;
        return column is not null;
    }

    private DraftColumn ColumnOf(string name, bool isLayer, Func<DraftColumn> create) =>
        columns.TryGetValue((name, isLayer), out DraftColumn? column) ? column : columns[(name, isLayer)] = create();
}
