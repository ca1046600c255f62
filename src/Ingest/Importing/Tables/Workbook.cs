using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A table in an Excel workbook.</summary>
internal static class Workbook
{
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The first table whose header has this name. It ends at the first blank row.</summary>
    public static SourceTable Open(InputFile file, string headerHas)
    {
        try
        {
            using Stream stream = file.OpenBytes();
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
            do
            {
                SourceRow[] table =
                [
                    .. Rows(reader)
                        .SkipWhile(row => !SourceTable.Names(row.Values, headerHas))
                        .TakeWhile(row => row.Values.Any(value => value.Length > 0)),
                ];
                if (table.Length > 0)
                {
                    return new SourceTable(file, table[0].Values, table[1..]);
                }
            }
            while (reader.NextResult());
        }
        catch (Exception error) when (error is ExcelReaderException or InvalidDataException or System.Xml.XmlException)
        {
            throw file.Error($"it cannot be read as an Excel workbook: {error.Message}");
        }

        throw file.Error($"no sheet has a header with a column \"{headerHas}\".");
    }

    private static IEnumerable<SourceRow> Rows(IExcelDataReader reader)
    {
        while (reader.Read())
        {
            string Text(int column) => Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture)?.Trim() ?? "";
            yield return new SourceRow(
                $"sheet \"{reader.Name}\", row {reader.Depth + 1}", [.. Enumerable.Range(0, reader.FieldCount).Select(Text)]);
        }
    }
}
