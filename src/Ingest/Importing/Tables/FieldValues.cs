using System.Globalization;
using System.Text.RegularExpressions;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Turns cells into the JSON of fields. Text that is not of the field's type stays text, for the decoder to refuse.</summary>
internal sealed partial class FieldValues(SourceTable table)
{
    private readonly Numbers numbers = new(table);
    private readonly Dates dates = new(table);

    /// <summary>The JSON of each field that <c>--set</c> gives.</summary>
    public static Dictionary<string, string> Constants(Reading reading, IReadOnlyList<RecordField> fields) =>
        reading.Options.Set.ToDictionary(entry => entry.Key, entry =>
        {
            RecordField field = RecordFields.Require(fields, entry.Key, "--set");
            double scale = StatedUnit(field, reading.Options)?.ScaleWith(reading.Settings.Carbon.CarbonFraction) ?? 1;
            return ToJson(field.Type, entry.Value, Numbers.Plain(entry.Value) * scale);
        });

    /// <summary>The unit that <c>--unit</c> gives a field.</summary>
    public static Unit? StatedUnit(RecordField field, ImportOptions options) => options.Unit.TryGetValue(field.Name, out string? name)
        ? field.Quantity?.Named(name, field.Name) ?? throw new InputException($"--unit: {Excerpt.Quoted(field.Name)} has no other unit.")
        : null;

    /// <summary>Whether a long number has passed through a spreadsheet or a float, like 8.448E+16.</summary>
    public static bool IsRounded(string name) => Exponent().IsMatch(name);

    public static string Rounded(string field) =>
        $"has been rounded, so rows can no longer be told apart by it. Export the column as text, or do without it: --map {field}=";

    /// <returns>Null for a blank.</returns>
    public string? Read(SourceRow row, Binding binding)
    {
        (RecordField field, int column, string text) = (binding.Field, binding.Column, row.Values[binding.Column]);
        switch (field.Type)
        {
            case FieldType.Name when IsRounded(text):
                throw table.Wrong(row, column, Rounded(field.Name));
            case FieldType.Name:
                return text.Length == 0 ? null : Draft.Json(text);
            case FieldType.Text or FieldType.Keyword or FieldType.Flag:
                return Numbers.IsBlank(text) ? null : ToJson(field.Type, text, Numbers.Plain(text));
            case FieldType.Date:
                return Numbers.IsBlank(text) || text == "-9999" ? null : Draft.Json(dates.Read(row, column));
            default:
                bool isDegrees = field.Type == FieldType.Coordinate && table.Options.Crs is null;
                return numbers.Read(row, column, isBelowThousand: isDegrees) switch
                {
                    null => null,
                    double.NaN => ToJson(field.Type, text, isDegrees ? Degrees.Parse(text, isLatitude: field.Name == "lat") : null),
                    double number => ToJson(field.Type, text, number * binding.Scale),
                };
        }
    }

    private static string ToJson(FieldType type, string text, double? value) => (type, value) switch
    {
        (FieldType.Integer, _) when long.TryParse(text, CultureInfo.InvariantCulture, out long whole) => Draft.Json(whole),
        (FieldType.Number or FieldType.Coordinate or FieldType.Integer, double number) when double.IsFinite(number) => Draft.Json(number),
        (FieldType.Year, double number) => Draft.Json(Math.Floor(number)),
        (FieldType.Flag, _) when bool.TryParse(text, out bool flag) => flag ? "true" : "false",
        (FieldType.Flag, 0 or 1) => value == 1 ? "true" : "false",
        (FieldType.Keyword, _) => Draft.Json(text.ToLowerInvariant()),
        _ => Draft.Json(text),
    };

    [GeneratedRegex(@"^[0-9]([.,][0-9]+[eE]\+?|[eE]\+)[0-9]{2}$")]
    private static partial Regex Exponent();
}
