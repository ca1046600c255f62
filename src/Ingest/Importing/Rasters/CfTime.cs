using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamCarbon.Ingest.Importing.Rasters;

/// <summary>A time axis of the CF conventions (section 4.4), such as <c>days since 2003-01-01</c>.</summary>
internal static partial class CfTime
{
    /// <summary>The unit of the "absolute" axis that CDO writes.</summary>
    private const string CdoDates = "day as %Y%m%d.%f";

    private static readonly DateTime FirstGregorianDay = new(1582, 10, 15);

    public static bool IsTime(string? units) =>
        units is not null && (units.Contains(" since ", StringComparison.OrdinalIgnoreCase) || units == CdoDates);

    /// <returns>Null for units or a calendar that cannot be read.</returns>
    public static Func<double, BandTime>? Reader(string units, string? calendar)
    {
        if (Units().Match(units) is not { Success: true } parts)
        {
            return units == CdoDates ? date => new BandTime((int)date / 10_000, (int)date / 100 % 100) : null;
        }

        double Part(string name, double otherwise = 0) =>
            parts.Groups[name] is { Success: true } part ? double.Parse(part.Value, CultureInfo.InvariantCulture) : otherwise;
        (int year, int month) = ((int)Part("year"), (int)Part("month", 1));
        double dayOfMonth = Part("day", 1) - 1 + (Part("hour") / 24) + (Part("minute") / (24 * 60));
        string unit = parts.Groups["unit"].Value.ToLowerInvariant().TrimEnd('s');
        double? daysPerUnit = unit switch
        {
            "day" => 1,
            "hour" or "hr" => 1 / 24.0,
            "minute" => 1 / 1440.0,
            "second" or "sec" => 1 / 86400.0,
            _ => null,
        };
        Func<double, BandTime>? fromDays = FromDays(calendar?.ToLowerInvariant() ?? "standard", year, month);

        // A stamp at midnight may be stored a hair before it.
        const double Hair = 1e-4;
        return (unit, daysPerUnit, fromDays) switch
        {
            ("month", _, _) => value => FromMonths((12.0 * year) + month - 1 + value + Hair),
            ("year", _, _) => value => FromMonths((12 * (year + value)) + month - 1 + Hair),
            (_, double days, not null) => value => fromDays(dayOfMonth + (value * days) + Hair),
            _ => null,
        };
    }

    private static BandTime FromMonths(double months) => new((int)Math.Floor(months / 12), ((int)Math.Floor(months) % 12) + 1);

    /// <summary>Counts days from the first of a month.</summary>
    private static Func<double, BandTime>? FromDays(string calendar, int year, int month)
    {
        switch (calendar)
        {
            case "standard" or "gregorian" or "proleptic_gregorian" when year > 0:
                // Before 1582 the standard calendar is the Julian, which puts the reanalyses' "hours since 1-1-1" two days earlier.
                var start = new DateTime(year, month, 1);
                double shift = calendar == "proleptic_gregorian" || start.AddMonths(1) > FirstGregorianDay
                    ? 0
                    : (new DateTime(year + 4, month, 1, new JulianCalendar()) - start).TotalDays - 1461;
                return days => start.AddDays(days + shift) is var date ? new BandTime(date.Year, date.Month) : default;
            case "360_day":
                return days => FromMonths((12.0 * year) + month - 1 + (days / 30));
            case "noleap" or "365_day" or "all_leap" or "366_day":
                var newYear = new DateTime(calendar is "noleap" or "365_day" ? 2001 : 2000, 1, 1);
                int length = (newYear.AddYears(1) - newYear).Days;
                return days =>
                {
                    double fromNewYear = (newYear.AddMonths(month - 1) - newYear).Days + days;
                    int years = (int)Math.Floor(fromNewYear / length);
                    return new BandTime(year + years, newYear.AddDays(fromNewYear - ((double)years * length)).Month);
                };
            default:
                return null;
        }
    }

    [GeneratedRegex(
        """
        ^\s* (?<unit>[a-z]+) \s+ since \s+ (?<year>[0-9]{1,4})
        (-(?<month>1[0-2]|0?[1-9]) (-(?<day>[0-9]{1,2}) ([T\s]+ (?<hour>[0-9]{1,2}) (:(?<minute>[0-9]{1,2}))?)?)?)? (?![0-9/])
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Units();
}
