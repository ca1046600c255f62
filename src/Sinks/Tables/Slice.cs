using System.Globalization;

namespace StreamCarbon.Sinks.Tables;

/// <summary>One year of a table, or the whole of a table that has no years. It is a folder of files, and has one manifest.</summary>
public readonly record struct Slice(string Table, int? Year)
{
    private const string YearMark = "/year=";

    /// <summary>Such as <c>stocks/year=2010</c>.</summary>
    public string Folder => Year is null ? Table : string.Create(CultureInfo.InvariantCulture, $"{Table}{YearMark}{Year}");

    public static Slice Parse(string folder) => folder.Split(YearMark) is [string table, string year]
        ? new Slice(table, int.Parse(year, CultureInfo.InvariantCulture))
        : new Slice(folder, null);
}

/// <param name="Part">Which rows of its slice the file holds: for a cell table, the tile's name.</param>
/// <param name="Digest">A hash of its rows.</param>
public sealed record TableFile(string Part, string Digest, int Rows);

/// <summary>What a part of a slice is to be.</summary>
/// <param name="File">Null if it has no rows.</param>
public sealed record FileChange(Slice Slice, string Part, TableFile? File);

/// <summary>A part that differs between two commits.</summary>
public sealed record FileDifference(Slice Slice, string Part, TableFile? Before, TableFile? After);
