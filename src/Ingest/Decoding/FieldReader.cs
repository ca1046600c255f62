using System.Globalization;
using System.Text.Json;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>
/// Reads the fields of one record. A field that is absent, null or wrong reads as null, and the first fault is kept,
/// so that a decoder can read straight through and look at <see cref="Fault"/> once.
/// </summary>
internal sealed class FieldReader(FieldSource source)
{
    private static readonly string[] TimeFormats = ["'T'HH:mm:ss.FFFFFFFK", "'T'HH:mmK", "' 'HH:mm:ss.FFFFFFFK", "' 'HH:mmK"];

    private static readonly string[] DateFormats =
        ["yyyy-MM-dd", "yyyy-MM", "yyyyMMdd", "yyyy", .. TimeFormats.Select(time => "yyyy-MM-dd" + time)];

    public Rejection? Fault { get; private set; }

    /// <summary>A value as an error shows it.</summary>
    public static string Show(JsonElement value) => Excerpt.Of(value.GetRawText());

    public JsonElement? this[Field field] => Has(field) ? source.Json(field) : null;

    public bool Has(Field field) => HasAny(field.Bit());

    public bool HasAny(ulong bits) => (source.Given & bits) != 0;

    public void Fail(Field field, string cause) => Fail(field.Name(), cause);

    /// <summary>For a source that has moved on to another record.</summary>
    public void Forget() => Fault = null;

    /// <summary>The value, or a stand-in once its absence has been noted as a fault.</summary>
    public T Require<T>(Field field, T? value, string cause = "a value is required.")
        where T : struct
    {
        if (value is null)
        {
            Fail(field, cause);
        }

        return value.GetValueOrDefault();
    }

    /// <param name="expected">Completes "12 is not ...".</param>
    public double? Number(Field field, double min, double max, string expected)
    {
        if (!Has(field))
        {
            return null;
        }

        return InRange(source.Number(field), min, max) ?? Number(field.Name(), source.Json(field), min, max, expected);
    }

    public double? Number(string name, JsonElement value, double min, double max, string expected) => value switch
    {
        { ValueKind: not JsonValueKind.Number } => Wrong<double?>(name, value, "a number."),
        _ => NumberIn(value, min, max) ?? Wrong<double?>(name, value, expected),
    };

    /// <summary>Adding zero turns -0 into 0, which are equal but would be stored differently.</summary>
    public static double? InRange(double number, double min, double max) => number >= min && number <= max ? number + 0.0 : null;

    public static double? NumberIn(JsonElement value, double min, double max) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) ? InRange(number, min, max) : null;

    public long? Integer(Field field, long min, long max, string expected)
    {
        if (!Has(field))
        {
            return null;
        }

        return source.Integer(field) is long plain && plain >= min && plain <= max
            ? plain
            : Integer(field, source.Json(field), min, max, expected);
    }

    public bool Flag(Field field) => Has(field) && Flag(field, source.Json(field));

    /// <summary>A string, or an integer's own digits: a shot number has more of them than a double keeps.</summary>
    public string? Name(Field field) => Has(field) ? source.Name(field) ?? Name(field, source.Json(field)) : null;

    public string? Choice(Field field, params ReadOnlySpan<string> choices)
    {
        if (!Has(field))
        {
            return null;
        }

        return source.Name(field) is string plain && choices.Contains(plain) ? plain : Choice(field, source.Json(field), choices);
    }

    /// <summary>Null only if both coordinates are absent.</summary>
    public Vertex? Place()
    {
        double? lat = Number(Field.Lat, -90, 90, "a latitude (-90 to 90). Are lat and lon swapped, or in metres?");
        double? lon = Number(Field.Lon, -180, 180, "a longitude (-180 to 180).");
        return lat is null && lon is null ? null : new Vertex(Lat: Require(Field.Lat, lat), Lon: Require(Field.Lon, lon));
    }

    /// <summary>From <c>year</c> or <c>date</c>. A date's year is the one written, whatever its time zone.</summary>
    public int? Year()
    {
        int? year = (int?)Integer(Field.Year, YearSettings.Earliest, YearSettings.Latest, "a year.");
        if (!Has(Field.Date))
        {
            return year;
        }

        int? dated = source.YearOfDate() ?? YearOf(source.Json(Field.Date));
        return dated is not null && (year ?? dated) == dated ? dated : WrongDate(dated is null ? null : year);
    }

    private static int? YearOf(JsonElement date)
    {
        if (date.ValueKind != JsonValueKind.String)
        {
            return null;
        }

        bool isDate = date.TryGetDateTimeOffset(out DateTimeOffset time) || DateTimeOffset.TryParseExact(
            date.GetString(), DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out time);
        return isDate ? time.Year : null;
    }

    private long? Integer(Field field, JsonElement value, long min, long max, string expected) =>
        value.ValueKind == JsonValueKind.Number
        && value.TryGetDecimal(out decimal number) && decimal.IsInteger(number) && number >= min && number <= max
            ? (long)number
            : Wrong<long?>(field.Name(), value, expected);

    private bool Flag(Field field, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.False => false,
        JsonValueKind.True => true,
        _ => Wrong<bool>(field.Name(), value, "true or false."),
    };

    private string? Name(Field field, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString(),
        JsonValueKind.Number when value.GetRawText().TrimStart('-').All(char.IsAsciiDigit) => value.GetRawText(),
        _ => Wrong<string>(field.Name(), value, "a string or an integer."),
    };

    private string? Choice(Field field, JsonElement value, ReadOnlySpan<string> choices) =>
        value.ValueKind == JsonValueKind.String && choices.Contains(value.GetString()!)
            ? value.GetString()
            : Wrong<string>(field.Name(), value, $"{string.Join(" or ", choices)}.");

    /// <param name="year">The year that a valid date contradicts.</param>
    private int? WrongDate(int? year) => Wrong<int?>(
        Field.Date.Name(),
        source.Json(Field.Date),
        year is null ? "an ISO 8601 date, such as 2021-03-31." : $"in the record's year, {year}.");

    private void Fail(string name, string cause) => Fault ??= new Rejection(name, cause);

    private T? Wrong<T>(string name, JsonElement value, string expected)
    {
        Fail(name, $"{Show(value)} is not {expected}");
        return default;
    }
}
