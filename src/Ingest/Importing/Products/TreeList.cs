using System.Globalization;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Products;

/// <summary>A table with a row for each tree, summed into a record for each plot and year.</summary>
internal static class TreeList
{
    /// <summary>A tree is about a metre high for each centimetre of its diameter. In no stand are most under a quarter of that.</summary>
    private const double LeastMetresPerCm = 0.25;

    private static readonly RecordField Diameter = new("dbh_cm", FieldType.Number, "dbh", "diameter", "diam", "d")
    {
        Quantity = Quantity.Diameter,
        Stems = ["dbh", "diameter", "trunk_diameter", "d"],
    };

    private static readonly RecordField Height = new("height_m", FieldType.Number, "height", "tree_height", "total_height", "ht", "h")
    {
        Quantity = Quantity.Height,
        Stems = ["height", "tree_height", "total_height", "ht", "h"],
    };

    private static readonly RecordField Density =
        new("wood_density_g_cm3", FieldType.Number, "wood_density", "wd", "wsg", "wood_specific_gravity", "mean_wd")
        {
            Quantity = Quantity.WoodDensity,
            Stems = ["wood_density", "wd"],
        };

    private static readonly RecordField Status = new("status", FieldType.Keyword, "tree_status");

    private static readonly (RecordField Field, double Min, double Max)[] Ranges =
    [
        (RecordFields.Lat, -90, 90), (RecordFields.Lon, -180, 180), (RecordFields.PlotArea, 1e-4, 1e3),
        (Diameter, 0.1, 1200), (Height, 0.1, 120), (Density, 0.05, 1.5),
    ];

    private static readonly RecordField[] OfTree = [Diameter, Height, Density];

    /// <summary>It has diameters, and no biomass of the plot.</summary>
    public static bool Is(SourceTable table, ImportOptions options) =>
        IsAskedFor(options) || (table.Columns.Any(Diameter.IsNamed)
            && !table.Columns.Any(RecordFields.Agb.IsNamed) && !options.Set.ContainsKey(RecordFields.Agb.Name));

    private static bool IsAskedFor(ImportOptions options) =>
        options.Map.Keys.Concat(options.Set.Keys).Concat(options.Unit.Keys).Any(name => OfTree.Any(field => field.Name == name));

    /// <summary>The dry biomass of a tropical tree above the ground (Chave et al. 2014, Eq. 4).</summary>
    public static double ChaveKg(double diameterCm, double heightM, double woodDensityGCm3) =>
        0.0673 * Math.Pow(woodDensityGCm3 * diameterCm * diameterCm * heightM, 0.976);

    public static IEnumerable<Draft> Read(Reading reading, SourceTable source)
    {
        reading.Recognise($"a list of trees, as {source.Description}", "tree", Takes.Table);
        RecordField[] ofPlot =
            [.. RecordFields.Of(Topic.Plots).Where(field => field.Name is not ("id" or "deleted" or "agb_mg_ha" or "agb_sd_mg_ha"))];
        var table = new BoundTable(source, reading, [.. ofPlot, .. OfTree, Status]);
        string[] place = source.HasGeometry ? [] : ["lat", "lon"];
        table.Require(["site", "year", .. place, "area_ha", .. OfTree.Select(field => field.Name)]);
        table.NoteGuesses();
        reading.Report.Note("biomass is from Chave et al. 2014, Eq. 4, which was fitted to tropical trees.");

        var plots = new OrderedDictionary<(string? Site, string Year), Plot>();
        (long Slender, long Squat) shapes = default;
        foreach (Draft tree in source.Rows.Select(table.DraftOf))
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            reading.Report.Read++;
            plots.TryAdd((tree["site"], tree.YearText()), new Plot(), out int index);
            Plot plot = plots.GetAt(index).Value;
            bool isDead = tree.Text(Status.Name) is "dead" or "d";
            if ((tree.Fault ?? FaultOf(tree, isDead) ?? plot.Add(tree, isDead)) is Rejection fault)
            {
                reading.Report.AddFault(tree, fault);
                plot.HasBadTree = true;
            }
            else
            {
                reading.Report.Keeps(!isDead, "they are dead");
            }

            double? metresPerCm = tree.Number(Height.Name) / tree.Number(Diameter.Name);
            shapes = (shapes.Slender + (metresPerCm >= LeastMetresPerCm ? 1 : 0), shapes.Squat + (metresPerCm < LeastMetresPerCm ? 1 : 0));
        }

        if (shapes.Squat > shapes.Slender && table[Diameter.Name] is { Unit: null })
        {
            throw source.File.Error(
                "most diameters are too large for their heights, as if in mm. Pass --unit dbh_cm=mm, or --unit dbh_cm=cm.");
        }

        // A plot that lacks a tree would pass for a thinner one.
        foreach (Plot plot in plots.Values.Where(plot => plot.HasBadTree))
        {
            reading.Report.Filter(plot.LiveTrees, "another tree of their plot is on a bad row");
        }

        return plots.Values.Where(plot => !plot.HasBadTree).Select(plot => plot.ToDraft(ofPlot));
    }

    private static Rejection? FaultOf(Draft tree, bool isDead)
    {
        if (tree["site"] is null)
        {
            return new Rejection("site", "a value is required.");
        }

        if (tree.Text(Status.Name) is not (null or "alive" or "live" or "living" or "a" or "l" or "dead" or "d"))
        {
            return new Rejection(Status.Name, "it must be alive or dead. To count every tree, pass --map status=");
        }

        foreach ((RecordField field, double min, double max) in Ranges.Where(range => !isDead || !OfTree.Contains(range.Field)))
        {
            if (!(tree.Number(field.Name) is double value && value >= min && value <= max))
            {
                return new Rejection(field.Name, tree[field.Name] is string json
                    ? string.Create(CultureInfo.InvariantCulture, $"{Excerpt.Of(json)} is not a number from {min} to {max}.")
                    : "a value is required.");
            }
        }

        return null;
    }

    private sealed class Plot
    {
        private readonly List<(double Kg, Vertex Place)> trees = [];
        private Draft? first;

        public bool HasBadTree { get; set; }

        public int LiveTrees => trees.Count(tree => tree.Kg > 0);

        public Rejection? Add(Draft tree, bool isDead)
        {
            double Value(RecordField field) => tree.Number(field.Name)!.Value;
            first ??= tree;
            var place = new Vertex(Value(RecordFields.Lon), Value(RecordFields.Lat));
            if (tree["area_ha"] != first["area_ha"])
            {
                return new Rejection("area_ha", $"the plot has another area on {first.Where}. Give each size of subplot its own name.");
            }

            // A kilometre or so. Further off, two plots share a name.
            if (trees is [(_, Vertex other), ..] && Math.Abs(place.Lat - other.Lat) + Math.Abs(place.Lon - other.Lon) > 0.03)
            {
                return new Rejection("site", $"a plot of this name lies elsewhere on {first.Where}. Give each plot its own name.");
            }

            trees.Add((isDead ? 0 : ChaveKg(Value(Diameter), Value(Height), Value(Density)), place));
            return null;
        }

        /// <summary>Sums are taken in order of size, so that the order of the rows does not matter.</summary>
        public Draft ToDraft(RecordField[] fields)
        {
            var draft = new Draft(first!.Where) { Columns = first.Columns, Original = first.Original };
            Array.ForEach(fields, field => draft[field.Name] = first[field.Name]);
            double Middle(Func<Vertex, double> axis) => (trees.Min(tree => axis(tree.Place)) + trees.Max(tree => axis(tree.Place))) / 2;
            draft.Place(new Vertex(Middle(place => place.Lon), Middle(place => place.Lat)));
            draft["agb_mg_ha"] = Draft.Json(trees.Select(tree => tree.Kg).Order().Sum() / 1000 / first.Number("area_ha")!.Value);
            return draft;
        }
    }
}
