namespace StreamCarbon.Cli.Printing;

/// <summary>Aligned columns of plain text. A row is never wrapped, so the output can be piped and searched.</summary>
internal static class TextTable
{
    /// <summary>Widths come from this many rows, so a long result starts printing at once and is never held whole.</summary>
    private const int MeasuredRows = 1000;

    /// <param name="isText">Which columns are aligned left.</param>
    public static void Print(Terminal terminal, string[] header, IEnumerable<string[]> rows, Func<int, bool> isText)
    {
        int[]? widths = null;
        void PrintRow(IEnumerable<string> cells) => terminal.Print(string
            .Join("  ", cells.Select((cell, column) => isText(column) ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column])))
            .TrimEnd());

        foreach (string[][] chunk in rows.Prepend(header).Select(row => Array.ConvertAll(row, Terminal.Printable)).Chunk(MeasuredRows))
        {
            bool isFirst = widths is null;
            widths ??= [.. header.Select((_, column) => chunk.Max(row => row[column].Length))];
            string[] rule = Array.ConvertAll(widths, width => new string('-', width));
            Array.ForEach(isFirst ? [chunk[0], rule, .. chunk[1..]] : chunk, PrintRow);
        }
    }
}
