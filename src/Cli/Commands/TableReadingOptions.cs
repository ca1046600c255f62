using System.CommandLine;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Cli.Commands;

/// <summary>The options that settle what a table leaves in doubt, for each command that reads one.</summary>
internal sealed class TableReadingOptions
{
    private readonly Option<string?> table = new("--table", "--sheet")
    {
        Description = "The sheet of a workbook, the layer of a GeoPackage, or the file in a zip archive.",
        HelpName = "NAME",
    };

    private readonly Option<string?> encoding =
        new("--encoding") { Description = "The code page of text that is not Unicode. [default: windows-1252]", HelpName = "NAME" };

    private readonly Option<DecimalMark?> decimalMark =
        new("--decimal") { Description = "The decimal mark, where numbers like 1,234 do not show it.", HelpName = "point|comma" };

    public Option[] All => [table, encoding, decimalMark];

    public TableOptions Read(ParseResult parsed) =>
        new() { Table = parsed.GetValue(table), Encoding = parsed.GetValue(encoding), DecimalMark = parsed.GetValue(decimalMark) };
}
