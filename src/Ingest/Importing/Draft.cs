using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing;

/// <summary>A record on its way from a file, not yet checked.</summary>
/// <param name="where">Where it stands in the file, such as <c>row 14</c>.</param>
internal sealed class Draft(string where)
{
    private static readonly JsonSerializerOptions TextOptions = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static readonly SearchValues<char> NeverEscaped =
        SearchValues.Create([.. Enumerable.Range(' ', '~' - ' ' + 1).Select(code => (char)code).Except("\"\\")]);

    private readonly List<KeyValuePair<string, string>> fields = new(12);

    public string Where => where;

    /// <summary>Why the row could not even be read.</summary>
    public Rejection? Fault { get; set; }

    /// <summary>A line that already is a whole record. Any fields are added to it.</summary>
    public string? Verbatim { get; init; }

    /// <summary>The row with the columns that are not used. It tells a repeated row from a similar one.</summary>
    public SourceRow? Original { get; init; }

    /// <summary>The column that each field came from.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<string, string>.Empty;

    /// <summary>A field as JSON text. Setting null removes it.</summary>
    public string? this[string field]
    {
        get => IndexOf(field) is >= 0 and int index ? fields[index].Value : null;
        set
        {
            if (IndexOf(field) is >= 0 and int index)
            {
                fields.RemoveAt(index);
            }

            if (value is not null)
            {
                fields.Add(new(field, value));
            }
        }
    }

    public static string Json(string text) =>
        text.AsSpan().ContainsAnyExcept(NeverEscaped) ? JsonSerializer.Serialize(text, TextOptions) : $"\"{text}\"";

    public static string Json(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    public static string Json(long number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Json(DateOnly date) => $"\"{date.ToString("O", CultureInfo.InvariantCulture)}\"";

    public static string JsonObject(IEnumerable<KeyValuePair<string, string>> members)
    {
        var json = new StringBuilder("{", 256);
        foreach ((string name, string value) in members)
        {
            json.Append(json.Length > 1 ? "," : "").Append(Json(name)).Append(':').Append(value);
        }

        return json.Append('}').ToString();
    }

    /// <summary>A covariate record for one cell.</summary>
    /// <param name="values">NaN withdraws a layer.</param>
    public static Draft OfCell(Cell cell, int? year, Grid grid, params IEnumerable<(string Layer, double Value)> values)
    {
        (string lat, string lon) = (Json(grid.CentreLat(cell.Row)), Json(grid.CentreLon(cell.Column)));
        return new Draft($"the cell at lat {lat}, lon {lon}")
        {
            ["lat"] = lat,
            ["lon"] = lon,
            ["year"] = year is int annual ? Json(annual) : null,
            ["resolution"] = Json(grid.Resolution),
            ["values"] = JsonObject(
                values.Select(layer => KeyValuePair.Create(layer.Layer, layer.Value is double.NaN ? "null" : Json(layer.Value)))),
        };
    }

    /// <summary>An area at the centre of a subcell.</summary>
    public static Draft OfSubcell(string id, Cell subcell, Grid subcells, double areaHa)
    {
        var draft = new Draft(id) { ["id"] = Json(id), ["area_ha"] = Json(Math.Min(areaHa, subcells.AreaHa(subcell.Row))) };
        draft.Place(new Vertex(subcells.CentreLon(subcell.Column), subcells.CentreLat(subcell.Row)));
        return draft;
    }

    public static Draft Withdrawal(string id, long revision) =>
        new(id) { ["id"] = Json(id), ["revision"] = Json(revision), ["deleted"] = "true" };

    /// <returns>Null if the field is absent, or is not a number.</returns>
    public double? Number(string field) => this[field] is string json ? Numbers.Plain(json) : null;

    /// <returns>Null if the field is absent, or is not text.</returns>
    public string? Text(string field) => this[field] is ['"', ..] json ? JsonSerializer.Deserialize<string>(json) : null;

    /// <summary>The year as it is written in <c>year</c> or <c>date</c>.</summary>
    public string YearText() => this["year"] ?? string.Concat((Text("date") ?? "").Take(4));

    public void Place(Vertex point) => (this["lat"], this["lon"]) = (Json(point.Lat), Json(point.Lon));

    public byte[] ToBytes() => Encoding.UTF8.GetBytes(Verbatim switch
    {
        null => JsonObject(fields),
        ['{', .. var members, '}'] when fields.Count > 0 && !string.IsNullOrWhiteSpace(members) => $"{{{members},{JsonObject(fields)[1..]}",
        _ => Verbatim,
    });

    /// <summary>What was measured, without the fields that say only where the record came from.</summary>
    public string Content() => JsonObject(
        fields.Where(field => field.Key is not ("id" or "source" or "revision" or Origin.Field))
            .OrderBy(field => field.Key, StringComparer.Ordinal));

    private int IndexOf(string field)
    {
        int index = fields.Count - 1;
        while (index >= 0 && fields[index].Key != field)
        {
            index--;
        }

        return index;
    }
}
