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
internal sealed class FieldReader(JsonElement record)
{
    private static readonly string[] TimeFormats = ["'T'HH:mm:ss.FFFFFFFK", "'T'HH:mmK", "' 'HH:mm:ss.FFFFFFFK", "' 'HH:mmK"];

    private static readonly string[] DateFormats =
        ["yyyy-MM-dd", "yyyy-MM", "yyyyMMdd", "yyyy", .. TimeFormats.Select(time => "yyyy-MM-dd" + time)];

    public Rejection? Fault { get; private set; }

    /// <summary>A value as an error shows it.</summary>
    public static string Show(JsonElement value) => Excerpt.Of(value.GetRawText());

    public JsonElement? this[string name] =>
        record.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public void Fail(string field, string cause) => Fault ??= new Rejection(field, cause);

    /// <summary>The value, or a stand-in once its absence has been noted as a fault.</summary>
    public T Require<T>(string name, T? value, string cause = "a value is required.")
        where T : struct
    {
        if (value is null)
        {
            Fail(name, cause);
        }

        return value.GetValueOrDefault();
    }

    /// <param name="expected">Completes "12 is not ...".</param>
    public double? Number(string name, double min, double max, string expected) => Number(name, this[name], min, max, expected);

    public double? Number(string name, JsonElement? value, double min, double max, string expected) => value switch
    {
        null => null,
        { ValueKind: not JsonValueKind.Number } => Wrong<double?>(name, value.Value, "a number."),
        _ => NumberIn(value.Value, min, max) ?? Wrong<double?>(name, value.Value, expected),
    };

    /// <summary>Adding zero turns -0 into 0, which are equal but would be stored differently.</summary>
    public static double? NumberIn(JsonElement value, double min, double max) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && number >= min && number <= max
            ? number + 0.0
            : null;

    public long? Integer(string name, long min, long max, string expected) => this[name] switch
    {
        null => null,
        { ValueKind: JsonValueKind.Number } value
            when value.TryGetDecimal(out decimal number) && decimal.IsInteger(number) && number >= min && number <= max => (long)number,
        JsonElement value => Wrong<long?>(name, value, expected),
    };

    public bool Flag(string name) => this[name] switch
    {
        null or { ValueKind: JsonValueKind.False } => false,
        { ValueKind: JsonValueKind.True } => true,
        JsonElement value => Wrong<bool>(name, value, "true or false."),
    };

    /// <summary>A string, or an integer's own digits: a shot number has more of them than a double keeps.</summary>
    public string? Name(string name) => this[name] switch
    {
        null => null,
        { ValueKind: JsonValueKind.String } value => value.GetString(),
        { ValueKind: JsonValueKind.Number } value when value.GetRawText().TrimStart('-').All(char.IsAsciiDigit) => value.GetRawText(),
        JsonElement value => Wrong<string>(name, value, "a string or an integer."),
    };

    public string? Choice(string name, params string[] choices) => this[name] switch
    {
        null => null,
        { ValueKind: JsonValueKind.String } value when choices.Contains(value.GetString()) => value.GetString(),
        JsonElement value => Wrong<string>(name, value, $"{string.Join(" or ", choices)}."),
    };

    /// <summary>Null only if both coordinates are absent.</summary>
    public Vertex? Place()
    {
        double? lat = Number("lat", -90, 90, "a latitude (-90 to 90). Are lat and lon swapped, or in metres?");
        double? lon = Number("lon", -180, 180, "a longitude (-180 to 180).");
        return lat is null && lon is null ? null : new Vertex(Lat: Require("lat", lat), Lon: Require("lon", lon));
    }

    /// <summary>From <c>year</c> or <c>date</c>. A date's year is the one written, whatever its time zone.</summary>
    public int? Year()
    {
        int? year = (int?)Integer("year", YearSettings.Earliest, YearSettings.Latest, "a year.");
        if (this["date"] is not JsonElement date)
        {
            return year;
        }

        if (YearOf(date) is not int dated)
        {
            return Wrong<int?>("date", date, "an ISO 8601 date, such as 2021-03-31.");
        }

        return year is null || year == dated ? dated : Wrong<int?>("date", date, $"in the record's year, {year}.");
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

    private T? Wrong<T>(string name, JsonElement value, string expected)
    {
        Fail(name, $"{Show(value)} is not {expected}");
        return default;
    }
}
