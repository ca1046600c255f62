using StreamCarbon.Ingest.Importing.Features;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Opens a table of any format. Every command that takes one reads it here.</summary>
internal static class TableFile
{
    private static readonly FileFormat[] Features = [FileFormat.GeoJson, FileFormat.Shapefile, FileFormat.GeoPackage];

    public static bool IsTable(FileFormat format) =>
        format == FileFormat.Csv || format == FileFormat.Workbook || format == FileFormat.Parquet || Features.Contains(format);

    /// <param name="isHeader">Tells the header from notes above it, and the table's sheet from the others.</param>
    public static SourceTable Open(InputFile file, TableOptions options, Func<string[], bool> isHeader) => file.Format switch
    {
        _ when file.Format == FileFormat.Csv => CsvFile.Open(file, options, isHeader),
        _ when file.Format == FileFormat.Workbook => Workbook.Open(file, options, isHeader),
        _ when file.Format == FileFormat.Parquet => ParquetFile.Open(file, options),
        _ when Features.Contains(file.Format) => OpenFeatures(file, options),
        _ => throw file.Error($"it is {file.Format.Name}, and not a table."),
    };

    public static SourceTable OpenFeatures(InputFile file, TableOptions options) => file.Format switch
    {
        _ when file.Format == FileFormat.GeoJson => GeoJsonFile.Open(file, options),
        _ when file.Format == FileFormat.Shapefile => ShapefileTable.Open(file, options),
        _ when file.Format == FileFormat.GeoPackage => GeoPackageTable.Open(file, options),
        _ => throw file.Error($"it is {file.Format.Name}, and not GeoJSON, a shapefile or a GeoPackage."),
    };
}
