using System.Globalization;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A typed cell as the text that a clean CSV file would have for it.</summary>
internal static class CellText
{
    /// <summary>From here on, a floating-point number may have lost digits, and an exponent shows that.</summary>
    private const double LargestExact = 1e15;

    public static string Of(object? value) => value switch
    {
        null or DBNull or byte[] => "",
        DateTime time => time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        double number when Math.Abs(number) >= LargestExact => number.ToString("0.################E+0", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!.Trim(),
    };
}
