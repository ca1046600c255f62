using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A column that fills a field, or a covariate layer.</summary>
internal sealed record Binding(RecordField Field, int Column, double Scale = 1, bool IsLayer = false)
{
    /// <summary>The name by which the decoder reports a fault in it.</summary>
    public string Path => IsLayer ? $"values.{Field.Name}" : Field.Name;
}

/// <summary>Decides which column fills which field: <c>--set</c> first, then <c>--map</c>, then the columns' names.</summary>
internal static class ColumnBindings
{
    public static Binding[] For(SourceTable table, ImportOptions options)
    {
        CheckOptions(options);
        var mapped = options.Map.ToDictionary(entry => entry.Key, entry => table.Require(entry.Value, "--map"));
        bool timeIsGiven = options.Map.Keys.Concat(options.Set.Keys).Any(IsTime);

        var bindings = new List<Binding>();
        foreach (RecordField field in RecordFields.Of(options.Topic).Where(field => !options.Set.ContainsKey(field.Name)))
        {
            int? column = mapped.TryGetValue(field.Name, out int chosen) ? chosen
                : timeIsGiven && IsTime(field.Name) ? null
                : ByName(table, field, taken: mapped.Values);
            if (column is int index)
            {
                bindings.Add(new Binding(field, index, Units.ScaleOf(field.Name, options)));
            }
        }

        if (options.Topic == Topic.Covariates)
        {
            bindings.AddRange(Layers(table, mapped, bindings));
        }

        CheckComplete(table, options, [.. bindings.Select(binding => binding.Path), .. options.Set.Keys]);
        return [.. bindings];
    }

    private static bool IsTime(string field) => field is "date" or "year";

    private static int? ByName(SourceTable table, RecordField field, IEnumerable<int> taken) =>
        field.Aliases.Prepend(field.Name).Select(table.Find).FirstOrDefault(column => column is int index && !taken.Contains(index));

    /// <summary>The layers that <c>--map</c> names, or, if it names none, every column that is not a field.</summary>
    private static Binding[] Layers(SourceTable table, Dictionary<string, int> mapped, List<Binding> fields)
    {
        string[] reserved = ["id", "cellid", .. RecordFields.Of(Topic.Covariates).Select(field => field.Name)];
        (string Name, int Column)[] named =
            [.. mapped.Where(entry => !reserved.Contains(entry.Key)).Select(entry => (entry.Key, entry.Value))];
        IEnumerable<(string Name, int Column)> layers = named.Length > 0 ? named : table.Columns
            .Where(name => SourceTable.Fold(name) is { Length: > 0 } folded && !reserved.Contains(folded))
            .Select(name => (Name: name, Column: table.Require(name, "layers")))
            .Where(layer => fields.All(field => field.Column != layer.Column));
        Binding[] bindings =
            [.. layers.Select(layer => new Binding(new RecordField(layer.Name, FieldType.Number), layer.Column, IsLayer: true))];
        return bindings.Length > 0 ? bindings : throw table.Lacks("no column is left to be a layer.");
    }

    private static void CheckOptions(ImportOptions options)
    {
        foreach (string field in options.Map.Keys.Where(_ => options.Topic != Topic.Covariates))
        {
            RecordFields.Require(options.Topic, field, "--map");
        }

        foreach (string field in options.Unit.Keys)
        {
            Units.ScaleOf(RecordFields.Require(options.Topic, field, "--unit").Name, options);
        }

        if (options.Map.Keys.Intersect(options.Set.Keys).FirstOrDefault() is string both)
        {
            throw new InputException($"{Excerpt.Quoted(both)} is given by both --map and --set. Use one.");
        }
    }

    /// <summary>Says once that a column is missing, which would otherwise be said of every row.</summary>
    private static void CheckComplete(SourceTable table, ImportOptions options, HashSet<string> given)
    {
        bool hasFeatures = table.File.Format == FileFormat.GeoJson;
        var required = new List<string>(options.Unit.Keys);
        if (!hasFeatures && options.Geometry is null)
        {
            required.AddRange("lat", "lon");
        }

        if (options.Topic != Topic.Covariates && !given.Contains("date"))
        {
            required.Add("year");
        }

        if (options.Topic is Topic.Plots or Topic.Footprints)
        {
            bool hasSignal = given.Overlaps(SignalDecoder.FieldNames) && !given.Contains("agb_mg_ha");
            required.Add(hasSignal ? "allometry" : "agb_mg_ha");
        }
        else if (options.Topic != Topic.Covariates && !hasFeatures)
        {
            required.Add("area_ha");
        }

        if (!given.Contains("deleted") && required.FirstOrDefault(field => !given.Contains(field)) is string missing)
        {
            throw table.Lacks($"no column gives {missing}. Name one with --map {missing}=COLUMN, or use --set {missing}=VALUE.");
        }
    }
}
