using StreamCarbon.Contracts;
using StreamCarbon.Contracts.LandUse;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Tables;

/// <summary>A column that fills a field, or a covariate layer.</summary>
internal sealed record Binding(RecordField Field, int Column, bool IsLayer = false)
{
    /// <summary>Whether the column was chosen by another name than the field's own.</summary>
    public bool IsGuess { get; init; }

    /// <summary>Null if neither an option nor the column's name states one.</summary>
    public Unit? Unit { get; init; }

    public double Scale { get; init; } = 1;

    /// <summary>The name by which the decoder reports a fault in it.</summary>
    public string Path => IsLayer ? $"values.{Field.Name}" : Field.Name;
}

/// <summary>Decides which column fills which field: <c>--set</c> first, then <c>--map</c>, then the columns' names.</summary>
internal sealed class ColumnBindings(SourceTable table, Reading reading, IReadOnlyList<RecordField> fields)
{
    private readonly ImportOptions options = reading.Options;

    public List<Binding> Choose()
    {
        CheckOptions();
        var mapped = options.Map.Where(entry => entry.Value.Length > 0)
            .ToDictionary(entry => entry.Key, entry => table.Require(entry.Value, "--map"));
        bool timeIsGiven = mapped.Keys.Concat(options.Set.Keys).Any(IsTime);
        List<Binding> bindings =
        [
            .. fields.Where(field => mapped.ContainsKey(field.Name)).Select(field => new Binding(field, mapped[field.Name])),
            .. fields.Where(field => !options.Set.ContainsKey(field.Name) && !options.Map.ContainsKey(field.Name))
                .Where(field => !(timeIsGiven && IsTime(field.Name)))
                .Select(field => ByName(field, taken: [.. mapped.Values]))
                .OfType<Binding>(),
        ];
        if (options.Topic == Topic.Covariates)
        {
            bindings.AddRange(Layers(mapped, bindings));
        }
        else if (options.Topic == Topic.LandUse)
        {
            bindings.AddRange(Shares(mapped));
        }

        // Two columns of time may rightly differ, as PRODES's year does from the date of its image.
        if (bindings.FindAll(binding => IsTime(binding.Path)) is [_, _] times && times.Any(time => time.IsGuess))
        {
            bindings.Remove(times.OrderBy(time => (!time.IsGuess, time.Path == "year")).First());
        }

        Unit? ofBiomass = bindings.Find(binding => binding.Field == RecordFields.Agb) is Binding biomass ? UnitOf(biomass) : null;
        return bindings.ConvertAll(binding => (UnitOf(binding) ?? (binding.Field == RecordFields.AgbSd ? ofBiomass : null)) is Unit unit
            ? binding with { Unit = unit, Scale = unit.ScaleWith(reading.Settings.Carbon.CarbonFraction) }
            : binding);
    }

    private static bool IsTime(string field) => field is "date" or "year";

    private Binding? ByName(RecordField field, int[] taken)
    {
        int? Free(string name) => table.Find(name) is int column && !taken.Contains(column) ? column : null;
        if (!field.PrefersAliases && Free(field.Name) is int own)
        {
            return new Binding(field, own);
        }

        // Beside a boundary, a column such as area_km2 is as likely to be the district's own area as its loss.
        int[] withUnit = options.Geometry is not null && field.Name == "area_ha" ? []
            : [.. Enumerable.Range(0, table.Columns.Count).Except(taken).Where(column => field.HasStemAndUnit(table.Columns[column]))];
        int? guess = withUnit switch
        {
            [] => field.Aliases.Select(Free).FirstOrDefault(column => column is not null),
            [int only] => only,
            _ when table.HasGeometry && field.Name == "area_ha" => null,
            _ => throw table.File.Error($"{Excerpt.List(withUnit.Select(column => table.Columns[column]))} could each be {field.Name}. "
                + $"Choose with --map {field.Name}=COLUMN."),
        };
        return guess is int chosen ? new Binding(field, chosen) { IsGuess = true } : null;
    }

    private Unit? UnitOf(Binding binding)
    {
        (RecordField field, string column) = (binding.Field, table.Columns[binding.Column]);
        if (binding.IsLayer || field.Quantity is not Quantity quantity)
        {
            return null;
        }
        if (FieldValues.StatedUnit(field, options) is Unit stated)
        {
            return stated;
        }

        // A name such as AREAKM2 has nothing between its words.
        string folded = SourceTable.Fold(column);
        IEnumerable<string> parted = from stem in field.Stems.Select(SourceTable.Fold)
                                     where folded.StartsWith(stem, StringComparison.Ordinal)
                                     select $"{stem} {folded[stem.Length..]}";
        Unit? named = parted.Prepend(column).Select(quantity.InName).FirstOrDefault(unit => unit is not null);
        string own = quantity == Quantity.Biomass ? $"{quantity.Own.Name} of dry biomass" : quantity.Own.Name;
        return !quantity.IsInDoubt(column, named) ? named : throw table.File.Error(
            $"column {Excerpt.Quoted(column)} is named as if it were not in {own}. "
            + $"Give its unit with --unit {field.Name}=UNIT: {quantity.Names}.");
    }

    /// <summary>The layers that <c>--map</c> names, or, if it names none, every column that is not a field.</summary>
    private Binding[] Layers(Dictionary<string, int> mapped, List<Binding> bound)
    {
        string[] reserved = ["id", "cellid", "unnamed0", "month", .. fields.Select(field => field.Name)];
        (string Name, int Column)[] named =
            [.. mapped.Where(entry => !reserved.Contains(entry.Key)).Select(entry => (entry.Key, entry.Value))];
        IEnumerable<(string Name, int Column)> layers = named.Length > 0 ? named : table.Columns
            .Where(name => SourceTable.Fold(name) is { Length: > 0 } folded && !reserved.Contains(folded) && !options.Map.ContainsKey(name))
            .Where(name => !(table.HasGeometry && name == Features.FeatureTable.FeatureId))
            .Select(name => (Name: KnownLayers.All.FirstOrDefault(known => SourceTable.Fold(known) == SourceTable.Fold(name)) ?? name,
                Column: table.Require(name, "layers")))
            .Where(layer => bound.All(field => field.Column != layer.Column));
        Binding[] bindings =
            [.. layers.Select(layer => new Binding(new RecordField(layer.Name, FieldType.Number), layer.Column, IsLayer: true))];
        return bindings.Length > 0 ? bindings : throw table.Lacks("no column is left to be a layer.");
    }

    /// <summary>The columns that are named, by themselves or by <c>--map</c>, like a cover, a PFT's share or a transition.</summary>
    private IEnumerable<Binding> Shares(Dictionary<string, int> mapped) =>
        from share in mapped.Concat(table.Columns.Index().Where(column => !mapped.ContainsValue(column.Index))
            .Select(column => KeyValuePair.Create(column.Item.ToLowerInvariant(), column.Index))
            .Where(column => !options.Map.ContainsKey(column.Key)))
        where LandUseNames.IsValue(share.Key)
        select new Binding(new RecordField(share.Key, FieldType.Number), share.Value, IsLayer: true);

    private void CheckOptions()
    {
        bool IsLayer(string name) => options.Topic == Topic.Covariates || (options.Topic == Topic.LandUse && LandUseNames.IsValue(name));
        foreach (string field in options.Map.Keys.Where(name => !IsLayer(name)))
        {
            RecordFields.Require(fields, field, "--map");
        }

        foreach (string field in options.Unit.Keys)
        {
            FieldValues.StatedUnit(RecordFields.Require(fields, field, "--unit"), options);
        }

        if (options.Map.Keys.Intersect(options.Set.Keys).FirstOrDefault() is string both)
        {
            throw new InputException($"{Excerpt.Quoted(both)} is given by both --map and --set. Use one.");
        }
    }
}
