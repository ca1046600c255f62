using System.Text.RegularExpressions;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Geometries by name, for a table of districts' totals. Features that share a name are one boundary.</summary>
internal sealed partial class Boundaries
{
    private readonly Dictionary<string, string> geometries;

    private Boundaries(InputFile file, string column, string property)
    {
        Column = column;
        FileName = file.Name;
        SourceTable features = file.Format == FileFormat.GeoJson ? GeoJsonFile.Open(file) : throw file.Error("--geometry takes GeoJSON.");
        int key = features.Require(property, "--join");
        ILookup<string, string> parts = features.Rows
            .Where(row => row.Geometry is not null && row.Values[key].Length > 0)
            .ToLookup(row => Normalise(row.Values[key]), row => row.Geometry!);
        geometries = parts.ToDictionary(boundary => boundary.Key, GeoJsonFile.Collect);
        RepeatedNames = [.. parts.Where(boundary => boundary.Count() > 1).Select(boundary => boundary.Key)];
    }

    /// <summary>The table's column that names each row's boundary.</summary>
    public string Column { get; }

    public string FileName { get; }

    public string[] RepeatedNames { get; }

    /// <returns>Null if the options ask for no join.</returns>
    public static Boundaries? For(ImportOptions options) => (options.Geometry, options.Join?.Split('=', 2)) switch
    {
        (null, null) => null,
        (null, _) or (_, null) => throw new InputException("--geometry FILE and --join COLUMN go together."),
        _ when options.Topic is not (Topic.ForestLoss or Topic.BurnedArea) =>
            throw new InputException("--geometry is for forest-loss and burned-area."),
        (string path, string[] names) => new Boundaries(new InputFile(path, path), names[0], names[^1]),
    };

    /// <returns>GeoJSON text, or null if there is no such boundary.</returns>
    public string? Find(string name) => geometries.GetValueOrDefault(Normalise(name));

    [GeneratedRegex(@"^(\d+)\.0+$")]
    private static partial Regex WholeNumber();

    /// <summary>A code that passed through a column of floats has gained ".0".</summary>
    private static string Normalise(string name) => WholeNumber().Replace(name, "$1").Normalize();
}
