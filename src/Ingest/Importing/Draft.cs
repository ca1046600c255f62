using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Importing;

/// <summary>A record on its way from a file, not yet checked.</summary>
/// <param name="place">Where it stands in the file, such as <c>row 14</c>.</param>
internal sealed class Draft(string place)
{
    private static readonly JsonSerializerOptions TextOptions = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly SortedDictionary<string, string> fields = new(StringComparer.Ordinal);

    public string Place => place;

    /// <summary>Why the row could not even be read.</summary>
    public Rejection? Fault { get; set; }

    /// <summary>A line that is sent as it is, because it already is a whole record.</summary>
    public string? Verbatim { get; init; }

    /// <summary>The row's whole text, with the columns that are not used. It tells a repeated row from a similar one.</summary>
    public string Original { get; init; } = "";

    /// <summary>The column that each field came from.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<string, string>.Empty;

    /// <summary>A field as JSON text. Setting null removes it.</summary>
    public string? this[string field]
    {
        get => fields.GetValueOrDefault(field);
        set
        {
            if (value is null)
            {
                fields.Remove(field);
            }
            else
            {
                fields[field] = value;
            }
        }
    }

    public static string Json(string text) => JsonSerializer.Serialize(text, TextOptions);

    public static string Json(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    public static string JsonObject(IEnumerable<KeyValuePair<string, string>> members) =>
        $"{{{string.Join(',', members.Select(member => $"{Json(member.Key)}:{member.Value}"))}}}";

    public byte[] ToBytes() => Encoding.UTF8.GetBytes(Verbatim ?? JsonObject(fields));

    /// <summary>What was measured, without the fields that say only where the record came from.</summary>
    public string Content() => JsonObject(fields.Where(field => field.Key is not ("id" or "source" or "revision")));
}
