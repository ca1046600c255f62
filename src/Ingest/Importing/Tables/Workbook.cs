using System.Text;
using ExcelDataReader;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>The table on one sheet of an Excel workbook.</summary>
internal static class Workbook
{
    private const long MaxCells = 200_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static SourceTable Open(InputFile file, TableOptions options, Func<string[], bool> isHeader)
    {
        file.Guard(() => Archives.Verify(file));
        List<(string Name, Line[] Lines)> sheets = file.Guard(() => Samples(file));
        string? wanted = options.Table ?? sheets.Find(sample => sample.Name == options.UsualSheet).Name;
        (string sheet, Line header) = Choose(file, sheets, wanted, isHeader);
        IEnumerable<SourceRow> rows = Lines.Under(header, file.GuardEach(Read(file, sheet)))
            .Select(line => new SourceRow($"sheet {Excerpt.Quoted(sheet)}, row {line.Number}", line.Values));
        return new SourceTable(file, Lines.Names(header), rows)
        {
            Options = options,
            Description = $"sheet {Excerpt.Quoted(sheet)} of a workbook",
        };
    }

    /// <summary>The sheet that is named, or the only one with a known header, or the only one with any table.</summary>
    private static (string Sheet, Line Header) Choose(
        InputFile file, List<(string Name, Line[] Lines)> sheets, string? wanted, Func<string[], bool> isHeader)
    {
        (string Name, Line Header)[] With(Func<Line[], Line?> find) =>
        [
            .. from sheet in sheets
               where wanted is null || sheet.Name == wanted
               let header = find(sheet.Lines)
               where header is not null
               select (sheet.Name, header.Value),
        ];
        (string Name, Line Header)[] tables = With(lines => Lines.Known(lines, isHeader)) is [_, ..] known ? known : With(Lines.Widest);
        return tables switch
        {
            [var only] => only,
            [] => throw file.Error($"no sheet{(wanted is null ? "" : $" named {Excerpt.Quoted(wanted)}")} holds a table. "
                + $"The sheets are {Excerpt.List(sheets.Select(sheet => sheet.Name))}."),
            _ => throw file.Error(
                $"several sheets hold a table. Choose one with --sheet NAME: {Excerpt.List(tables.Select(sheet => sheet.Name))}."),
        };
    }

    private static List<(string Name, Line[] Lines)> Samples(InputFile file)
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(file.OpenBytes());
        List<(string, Line[])> sheets = [];
        do
        {
            if ((long)reader.RowCount * reader.FieldCount > MaxCells)
            {
                throw file.Error(
                    $"sheet {Excerpt.Quoted(reader.Name)} spans over {MaxCells:N0} cells, which is the limit. Save it as CSV.");
            }

            sheets.Add((reader.Name, [.. LinesOf(reader).Take(Lines.Sampled)]));
        }
        while (reader.NextResult());
        return sheets;
    }

    private static IEnumerable<Line> Read(InputFile file, string sheet)
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(file.OpenBytes());
        while (reader.Name != sheet)
        {
            reader.NextResult();
        }

        foreach (Line line in LinesOf(reader))
        {
            yield return line;
        }
    }

    private static IEnumerable<Line> LinesOf(IExcelDataReader reader)
    {
        string Text(int column) => CellText.Of(reader.GetValue(column));
        while (reader.Read())
        {
            if (new Line(reader.Depth + 1, [.. Enumerable.Range(0, reader.FieldCount).Select(Text)]) is { Width: > 0 } line)
            {
                yield return line;
            }
        }
    }
}
