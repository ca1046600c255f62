using System.Text.RegularExpressions;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Features;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Geometries by name, for a table of districts' totals. Features that share a name are one boundary.</summary>
internal sealed partial class Boundaries
{
    private readonly string fileName;
    private readonly string column;
    private readonly Dictionary<string, string> geometries;
    private readonly string[] repeatedNames;

    private Boundaries(string path, string column, string property)
    {
        (fileName, this.column) = (path, column);
        using var file = InputFile.Open(new NamedPath(path));
        SourceTable features = TableFile.OpenFeatures(file, new TableOptions());
        int key = features.Require(property, "--join");
        ILookup<string, string> parts = features.Rows
            .Where(row => row.Geometry is not null && row.Values[key].Length > 0)
            .ToLookup(row => Normalise(row.Values[key]), row => row.Geometry!);
        geometries = parts.ToDictionary(boundary => boundary.Key, GeometryText.Collect);
        repeatedNames = [.. parts.Where(boundary => boundary.Count() > 1).Select(boundary => boundary.Key)];
    }

    /// <returns>Null if the options ask for no join.</returns>
    public static Boundaries? For(ImportOptions options) => (options.Geometry, options.Join?.Split('=', 2)) switch
    {
        (null, null) => null,
        (null, _) or (_, null) => throw new InputException("--geometry FILE and --join COLUMN go together."),
        _ when options.Topic is not (Topic.ForestLoss or Topic.BurnedArea or Topic.Inventory) =>
            throw new InputException("--geometry is for forest-loss, burned-area and inventory."),
        (string path, string[] names) => new Boundaries(path, names[0], names[^1]),
    };

    /// <summary>Gives each row the boundary that it names.</summary>
    public IEnumerable<Draft> Join(IEnumerable<Draft> rows, BoundTable table, FileReport report)
    {
        int key = table.Source.Require(column, "--join");
        table.Columns["geometry"] = table.Source.Columns[key];
        if (repeatedNames.Length > 0)
        {
            report.Note($"features of {fileName} that share a name are one boundary: {Excerpt.List(repeatedNames)}.");
        }

        List<string> unmatched = [];
        foreach (Draft draft in rows)
        {
            if (draft.Original is { Fault: null } row)
            {
                AddBoundary(draft, row.Values[key], unmatched, needsArea: report.Topic != Topic.Inventory);
            }

            yield return draft;
        }

        if (unmatched.Distinct().ToArray() is [_, ..] names)
        {
            report.Note($"{unmatched.Count:N0} rows have no boundary in {fileName}, under {names.Length:N0} names: {Excerpt.List(names)}.");
        }
    }

    [GeneratedRegex(@"^(\d+)[.,]0+$")]
    private static partial Regex WholeNumber();

    /// <summary>A code that passed through a column of floats has gained ".0".</summary>
    private static string Normalise(string name) => WholeNumber().Replace(name, "$1").Normalize();

    private void AddBoundary(Draft draft, string name, List<string> unmatched, bool needsArea)
    {
        draft["geometry"] = geometries.GetValueOrDefault(Normalise(name));
        if (draft["geometry"] is null)
        {
            unmatched.Add(name);
            draft.Fault ??= new Rejection("geometry", $"{Excerpt.Quoted(name)} has no boundary in {fileName}.");
        }
        else if (needsArea && draft["area_ha"] is null)
        {
            // A geometry alone would say that the whole district was lost.
            draft.Fault ??= new Rejection("area_ha", "a value is required.");
        }
    }
}
