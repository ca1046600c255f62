using System.Text.Json;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>Turns the rows of a table into records.</summary>
internal sealed class TableImport
{
    private const int NamesShown = 20;

    private static readonly HashSet<string> Blanks = new(["NA", "N/A", "#N/A", "NaN", "null", "None"], StringComparer.OrdinalIgnoreCase);

    private readonly SourceTable table;
    private readonly Topic topic;
    private readonly Binding[] bindings;
    private readonly IReadOnlyDictionary<string, string> constants;
    private readonly Dictionary<string, string> columns;
    private readonly (Boundaries Boundaries, int Column)? join;
    private readonly List<string> unmatched = [];

    private TableImport(SourceTable table, ImportOptions options, Boundaries? boundaries)
    {
        this.table = table;
        topic = options.Topic;
        bindings = ColumnBindings.For(table, options);
        constants = RecordFields.Constants(options);
        columns = bindings.ToDictionary(binding => binding.Path, binding => table.Columns[binding.Column]);
        if (boundaries is not null)
        {
            join = (boundaries, table.Require(boundaries.Column, "--join"));
            columns["geometry"] = table.Columns[join.Value.Column];
        }
    }

    public static IEnumerable<Draft> Read(SourceTable table, ImportOptions options, Boundaries? boundaries, FileReport report)
    {
        var import = new TableImport(table, options, boundaries);
        if (options.Topic == Topic.Covariates)
        {
            string layers = string.Join(", ", import.bindings.Where(binding => binding.IsLayer).Select(binding => binding.Field.Name));
            report.Note($"the layers are {layers}.");
        }

        if (options.Topic != Topic.Covariates && table.Columns.Contains(GeoJsonFile.FeatureId) && !import.columns.ContainsKey("id"))
        {
            report.Note($"the features' numbers are not used as ids, since other files have the same. "
                + $"If they are lasting, pass --map id={GeoJsonFile.FeatureId}.");
        }

        if (boundaries is { RepeatedNames: [_, ..] repeated })
        {
            report.Note($"features of {boundaries.FileName} that share a name are one boundary: {Listed(repeated)}.");
        }

        foreach (SourceRow row in table.Rows)
        {
            yield return import.ToDraft(row);
        }

        if (import.unmatched.Count > 0)
        {
            string[] names = [.. import.unmatched.Distinct()];
            report.Note($"{import.unmatched.Count:N0} rows have no boundary in {boundaries!.FileName}, "
                + $"under {names.Length:N0} names: {Listed(names)}.");
        }
    }

    private static string Listed(string[] names) =>
        string.Join(", ", names.Take(NamesShown).Select(Excerpt.Of)) + (names.Length > NamesShown ? ", ..." : "");

    public static bool IsBlank(string text) => text.Length == 0 || Blanks.Contains(text);

    /// <summary>A plot may well be named NA.</summary>
    private static bool IsBlank(string text, RecordField field) => field.Name is "id" or "site" ? text.Length == 0 : IsBlank(text);

    private Draft ToDraft(SourceRow row)
    {
        var draft = new Draft(row.Place) { Columns = columns, Original = string.Join('\0', [.. row.Values, row.Geometry]) };
        if (row.Fault is not null)
        {
            draft.Fault = new Rejection(null, row.Fault);
            return draft;
        }

        draft["source"] = Draft.Json(Path.GetFileName(table.File.Name));
        AddValues(draft, row);
        foreach ((string field, string json) in constants)
        {
            draft[field] = json;
        }

        if (join is (Boundaries boundaries, int column))
        {
            AddBoundary(draft, boundaries, row.Values[column]);
        }
        else if (row.Geometry is not null)
        {
            AddGeometry(draft, row.Geometry);
        }

        return draft;
    }

    private void AddValues(Draft draft, SourceRow row)
    {
        var layers = new Dictionary<string, string>();
        foreach (Binding binding in bindings.Where(binding => !IsBlank(row.Values[binding.Column], binding.Field)))
        {
            string text = row.Values[binding.Column];
            if (InputFile.IsMisdecoded(text) || (binding.IsLayer && InputFile.IsMisdecoded(binding.Field.Name)))
            {
                draft.Fault ??= new Rejection(binding.Path, $"{Excerpt.Quoted(text)} is not UTF-8 text. Save the file as UTF-8.");
            }

            string json = binding.Field.ToJson(text, table.HasDecimalCommas, binding.Scale);
            if (binding.IsLayer)
            {
                layers[binding.Field.Name] = json;
            }
            else
            {
                draft[binding.Field.Name] = json;
            }
        }

        draft["values"] = layers.Count > 0 ? Draft.JsonObject(layers) : null;
    }

    private void AddBoundary(Draft draft, Boundaries boundaries, string name)
    {
        draft["geometry"] = boundaries.Find(name);
        if (draft["geometry"] is null)
        {
            unmatched.Add(name);
            draft.Fault ??= new Rejection("geometry", $"{Excerpt.Quoted(name)} has no boundary in {boundaries.FileName}.");
        }
        else if (draft["area_ha"] is null)
        {
            // A geometry alone would say that the whole district was lost.
            draft.Fault ??= new Rejection("area_ha", "a value is required.");
        }
    }

    private void AddGeometry(Draft draft, string geometry)
    {
        if (topic is Topic.ForestLoss or Topic.BurnedArea)
        {
            draft["geometry"] = geometry;
            return;
        }

        using var document = JsonDocument.Parse(geometry);
        ParsedGeometry parsed = GeoJsonGeometry.Parse(document.RootElement);
        if (parsed.Point is Vertex point)
        {
            draft["lat"] = Draft.Json(point.Lat);
            draft["lon"] = Draft.Json(point.Lon);
        }
        else if (draft["lat"] is null)
        {
            draft.Fault ??= new Rejection("geometry", parsed.Fault ?? $"{topic.Name()} needs a Point, or lat and lon properties.");
        }
    }
}
