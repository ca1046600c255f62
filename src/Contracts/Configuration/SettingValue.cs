using System.Globalization;
using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Contracts.Configuration;

/// <summary>A value from the settings file or the command line, not yet checked.</summary>
/// <param name="place">Where it was written, to begin an error with.</param>
/// <param name="value">A string, boolean, number or list, as the TOML parser gives it.</param>
/// <param name="isUntyped">True for command-line text, which the key's own type interprets.</param>
internal sealed class SettingValue(string place, object value, bool isUntyped = false)
{
    public static string NameOf(Enum choice) => System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(choice.ToString());

    public string Text() => value as string ?? throw Wrong("text in quotes");

    public bool Boolean() => value switch
    {
        bool boolean => boolean,
        string text when isUntyped && bool.TryParse(text, out bool boolean) => boolean,
        _ => throw Wrong("true or false"),
    };

    public double Number(double min, double max) =>
        AsNumber(value) is double number && number >= min && number <= max
            ? number
            : throw Wrong($"a number from {TomlText.Of(min)} to {TomlText.Of(max)}");

    public int Integer(int min, int max) =>
        AsNumber(value) is double number && double.IsInteger(number) && number >= min && number <= max
            ? (int)number
            : throw Wrong($"a whole number from {min} to {max}");

    public int Year() => Integer(YearSettings.Earliest, YearSettings.Latest);

    public T Choice<T>()
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetValues<T>().Select(choice => NameOf(choice))];
        return Array.IndexOf(names, value) is >= 0 and int index ? Enum.GetValues<T>()[index] : throw Wrong($"one of {List(names)}");
    }

    /// <param name="allowed">The only texts that the list may hold; any, if none are given.</param>
    public IReadOnlyList<string> Texts(params string[] allowed)
    {
        object?[]? items = AsList();
        if (items is null || !items.All(item => item is string text && (allowed.Length == 0 || allowed.Contains(text))))
        {
            throw Wrong(allowed.Length == 0 ? "a list of names in quotes" : $"a list drawn from {List(allowed)}");
        }

        return [.. items.Cast<string>()];
    }

    /// <param name="shape">What each text must look like, such as <c>LAYER=GROUP</c>.</param>
    public IReadOnlyList<string> Pairs(string shape) =>
        Texts().All(text => text.Split('=') is [[_, ..], [_, ..]]) ? Texts() : throw Wrong($"a list of {shape}");

    /// <returns>Null for empty text.</returns>
    public Period? Period() => (value as string)?.Split('-') switch
    {
        [""] => null,
        [string first, string last] when int.TryParse(first, CultureInfo.InvariantCulture, out int opening)
            && int.TryParse(last, CultureInfo.InvariantCulture, out int closing) && opening < closing => new Period(opening, closing),
        _ => throw Wrong("an earlier and a later year in quotes, as in \"2010-2018\""),
    };

    public Box Box()
    {
        if (AsList()?.Select(AsNumber).ToArray() is not [double west, double south, double east, double north])
        {
            throw Wrong("four numbers: west, south, east, north");
        }

        var box = new Box(west, south, east, north);
        return box.Problem is string problem ? throw Wrong($"a box (west, south, east, north): {problem}") : box;
    }

    public Grid Grid() =>
        Geography.Grid.WithResolution(Number(Geography.Grid.FinestResolution, Geography.Grid.CoarsestResolution))
        ?? throw Wrong("a cell size that divides 180 degrees evenly, such as 0.1, 0.25 or 0.01");

    public string TopicPrefix() =>
        value is string { Length: > 0 and <= 200 } text && text.All(letter => char.IsAsciiLetterOrDigit(letter) || "._-".Contains(letter))
            ? text
            : throw Wrong("a Kafka topic name (letters, digits, '.', '_' and '-')");

    /// <summary>Any single value, spelled as librdkafka expects. It may be a secret, so an error does not repeat it.</summary>
    public string ClientProperty() => value switch
    {
        string text => text,
        bool or long or double => TomlText.Of(value),
        _ => throw new InputException($"{place}: give one value, and put a key with dots in quotes, as in \"sasl.username\" = \"me\"."),
    };

    private static string List(string[] names) => string.Join(", ", names.Select(TomlText.Of));

    private double? AsNumber(object? item) => item switch
    {
        int integer => integer,
        long integer => integer,
        double number => number,
        string text when isUntyped && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) => number,
        _ => null,
    };

    private object?[]? AsList() => value switch
    {
        string text when isUntyped =>
            [.. text.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Unquote)],
        IEnumerable<object?> items => [.. items],
        _ => null,
    };

    private static string Unquote(string text) => text.Trim('"', '\'');

    private InputException Wrong(string expected) => new($"{place}: {TomlText.Of(value)} is not {expected}.");
}
