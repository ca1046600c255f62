using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Reads a table's dates, and drops the time of day. A column has one order, which any date in it may give away.</summary>
internal sealed partial class Dates(SourceTable table)
{
    /// <summary>A year of two digits is at most this.</summary>
    private const int LatestShortYear = 2049;

    private static readonly string[] Spelled =
        ["d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy", "yyyy MMM d", "MMM yyyy", "MMMM yyyy", "d MMM yy", "MMM d yy"];

    private readonly Dictionary<int, DateOrder[]> ordersOfColumn = [];

    /// <returns>An ISO 8601 date, or else the text as it is, for the decoder to judge.</returns>
    public string Read(SourceRow row, int column)
    {
        string text = TimeOfDay().Replace(row.Values[column], "");
        DateOnly? date = Numeric().Match(text) is { Success: true } parts
            ? InOrder(parts, row, column)
            : FromCount(text) ?? FromWords(text);
        return date?.ToString("O", CultureInfo.InvariantCulture) ?? text;
    }

    /// <summary>Excel's days, a date with no separators, and Unix time in seconds or milliseconds. Each has its own length.</summary>
    private static DateOnly? FromCount(string text) => Numbers.Plain(text) switch
    {
        >= 1e4 and < 1e5 and double days => DateOnly.FromDateTime(DateTime.FromOADate(days)),
        >= 1e7 and < 1e8 when DateOnly.TryParseExact(text, "yyyyMMdd", CultureInfo.InvariantCulture, default, out DateOnly date) => date,
        >= 1e8 and < 2e9 and double seconds => DateOnly.FromDateTime(DateTime.UnixEpoch.AddSeconds(seconds)),
        >= 3e11 and < 2e12 and double milliseconds => DateOnly.FromDateTime(DateTime.UnixEpoch.AddMilliseconds(milliseconds)),
        _ => null,
    };

    private static DateOnly? FromWords(string text)
    {
        string words =
            string.Join(' ', Word().Matches(Ornament().Replace(text, " ")).Select(word => word.Value is "Sept" ? "Sep" : word.Value));
        return DateOnly.TryParseExact(words, Spelled, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date) ? date : null;
    }

    private static DateOnly? Parse(Match parts, DateOrder order)
    {
        (int yearAt, int monthAt, int dayAt) = order switch { DateOrder.Dmy => (3, 2, 1), DateOrder.Mdy => (3, 1, 2), _ => (1, 2, 3) };
        int Part(int group) => int.Parse(parts.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        (int month, int day) = (Part(monthAt), Part(dayAt));
        int year = parts.Groups[yearAt].Length switch
        {
            4 => Part(yearAt),
            2 => LatestShortYear - ((LatestShortYear - Part(yearAt)) % 100),
            _ => 0,
        };
        bool hasMonth = year > 0 && month is >= 1 and <= 12;
        return hasMonth && parts.Groups[dayAt].Length <= 2 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;
    }

    [GeneratedRegex(
        @"(T|,?\s+|:)[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?\s*([AP]M)?\s*(Z|UTC|GMT)?([-+][0-9]{2}:?([0-9]{2})?)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"^([0-9]{1,4})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{1,4})\.?$")]
    private static partial Regex Numeric();

    [GeneratedRegex(@"^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*|(?<=[0-9])(st|nd|rd|th)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Ornament();

    [GeneratedRegex(@"\p{L}+|[0-9]+")]
    private static partial Regex Word();

    private DateOnly? InOrder(Match parts, SourceRow row, int column)
    {
        if (parts.Groups[1].Length == 4)
        {
            return Parse(parts, DateOrder.Ymd);
        }

        if (!ordersOfColumn.TryGetValue(column, out DateOrder[]? orders))
        {
            orders = ordersOfColumn[column] = table.Options.DateOrder is DateOrder stated ? [stated] : Survey(column);
        }

        DateOnly?[] readings = [.. orders.Select(order => Parse(parts, order)).Distinct()];
        return readings.Length == 1 ? readings[0] : throw table.Wrong(
            row,
            column,
            "can be read in more than one order, and the column does not show which. "
            + $"Pass {string.Join(" or ", orders.Select(order => $"--date-order {order.ToString().ToLowerInvariant()}"))}.");
    }

    /// <summary>The orders that fit every date of a column. Points put the day first by custom, unless a date forbids it.</summary>
    private DateOrder[] Survey(int column)
    {
        DateOrder[] all = Enum.GetValues<DateOrder>();
        DateOrder[] fitting = all;
        bool hasOnlyPoints = true;
        foreach (SourceRow row in table.Rows.Where(row => row.Fault is null))
        {
            Match parts = Numeric().Match(TimeOfDay().Replace(row.Values[column], ""));
            if (parts.Success && parts.Groups[1].Length < 4 && Array.FindAll(all, order => Parse(parts, order) is not null) is [_, ..] own)
            {
                hasOnlyPoints &= parts.Value.Contains('.');
                fitting = fitting.Intersect(own).ToArray() is [_, ..] left ? left : throw table.Wrong(
                    row, column, "is in another order than the dates above it. Mend the column, or pass --date-order with --skip-bad.");
            }
        }

        return hasOnlyPoints && fitting.Contains(DateOrder.Dmy) ? [DateOrder.Dmy] : fitting;
    }
}
