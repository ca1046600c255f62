namespace StreamCarbon.Ingest.Importing.Files;

/// <summary>The files that go with a <c>.shp</c>, whose endings may be in either case.</summary>
internal static class ShapefileParts
{
    private static readonly string[] Endings = [".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".shp.xml"];

    public static bool IsPartOf(string part, string shapes) =>
        shapes.EndsWith(".shp", StringComparison.OrdinalIgnoreCase)
        && Endings.Any(ending => part.Equals(shapes[..^4] + ending, StringComparison.OrdinalIgnoreCase));

    /// <summary>A file, and for a shapefile its table too: two surveys of the same plots have the same shapes.</summary>
    public static string[] With(string path) =>
        path.EndsWith(".shp", StringComparison.OrdinalIgnoreCase) && Find(path, ".dbf") is string table ? [path, table] : [path];

    /// <returns>Null if there is no such file.</returns>
    public static string? Find(string shapes, string ending) =>
        Array.Find([Path.ChangeExtension(shapes, ending), Path.ChangeExtension(shapes, ending.ToUpperInvariant())], File.Exists);
}
