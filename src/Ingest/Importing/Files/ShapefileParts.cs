namespace StreamCarbon.Ingest.Importing.Files;

/// <summary>The files that go with a <c>.shp</c>, whose endings may be in either case.</summary>
internal static class ShapefileParts
{
    private static readonly string[] Endings = [".dbf", ".shx", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qmd", ".shp.xml"];

    public static bool IsPartOf(string part, string shapes) =>
        shapes.EndsWith(".shp", StringComparison.OrdinalIgnoreCase)
        && Endings.Any(ending => part.Equals(shapes[..^4] + ending, StringComparison.OrdinalIgnoreCase));

    /// <returns>Null if there is no such file.</returns>
    public static string? Find(string shapes, string ending) =>
        Array.Find([Path.ChangeExtension(shapes, ending), Path.ChangeExtension(shapes, ending.ToUpperInvariant())], File.Exists);
}
