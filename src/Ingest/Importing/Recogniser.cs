using PureHDF.VOL.Native;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.History;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Products;
using StreamCarbon.Ingest.Importing.Products.Gedi;
using StreamCarbon.Ingest.Importing.Products.Hansen;
using StreamCarbon.Ingest.Importing.Rasters;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Decides what each file of one command is, and hands it to that product's reader.</summary>
/// <param name="lossHistory">What the forest-loss topic will hold when the file that is being read reaches it.</param>
/// <param name="near">The only tiles that rasters give covariates to, or null for all.</param>
internal sealed class Recogniser(IReadOnlyList<NamedPath> files, ImportOptions options, IEnumerable<Touch> lossHistory, Tile[]? near)
{
    private static readonly HashSet<string> HeaderNames =
    [
        .. RecordFields.NamesOf(Topics.All.SelectMany(RecordFields.Of)),
        "shotnumber", "latlowestmode", "lonlowestmode", "cn", "pltcn", "plotstatuscd", "statuscd", "condid",
    ];

    private readonly Boundaries? boundaries = Boundaries.For(options);
    private readonly CovariateRasters covariates = new(near);
    private readonly FiaTables inventory = new();

    /// <summary>As they were named, but with Hansen's releases oldest first, and without a shapefile's other parts.</summary>
    public IEnumerable<NamedPath> Files => files
        .Where(file => !files.Any(other => ShapefileParts.IsPartOf(file.Name, other.Name)))
        .SelectMany(file => options is { Topic: Topic.Plots, Table.Table: null } ? FiaTables.InArchive(file) : [file])
        .OrderBy(file => HansenFiles.ReleaseOf(file.Name) ?? int.MaxValue);

    public IEnumerable<Draft> Read(Reading reading) => reading.File.Format switch
    {
        var format when format == FileFormat.JsonLines => JsonLinesFile.Read(reading),
        var format when format == FileFormat.GeoTiff => While(() => GeoTiff.Open(reading.File), raster => ReadGeoTiff(reading, raster)),
        var format when format == FileFormat.Hdf5 => While(() => new Hdf5File(reading.File), hdf => ReadHdf5(reading, hdf)),
        _ => ReadTable(reading, TableFile.Open(reading.File, options.Table, IsHeader)),
    };

    /// <summary>The records that needed several files.</summary>
    public IEnumerable<(Reading Reading, IEnumerable<Draft> Drafts)> Finish() => inventory.Finish();

    private static IEnumerable<Draft> While<T>(Func<T> open, Func<T, IEnumerable<Draft>> read)
        where T : IDisposable
    {
        using T opened = open();
        foreach (Draft draft in read(opened))
        {
            yield return draft;
        }
    }

    /// <summary>A title may have one known name in it, but not two, and no numbers.</summary>
    private bool IsHeader(string[] names)
    {
        string[] mapped = [.. options.Map.Values.Select(SourceTable.Fold).Where(name => name.Length > 0)];
        return names.Select(SourceTable.Fold).Distinct().Count(name => HeaderNames.Contains(name) || mapped.Contains(name)) >= 2;
    }

    private IEnumerable<Draft> ReadHdf5(Reading reading, Hdf5File hdf) =>
        reading.File.Guard(() => GediGranule.Beams(hdf)) is [_, ..] and NativeGroup[] beams
            ? new GediGranule(reading, hdf).Read(beams)
            : options.Topic == Topic.LandUse ? new Luh2(reading, hdf).Read()
            : NetCdfImport.Read(reading, hdf, covariates);

    private IEnumerable<Draft> ReadGeoTiff(Reading reading, GeoTiff raster)
    {
        // Whoever names a layer wants the pixels as they are.
        bool isProduct = options.Layer is null;
        string name = reading.File.InnerName;
        if (isProduct && HansenFiles.IsCover(name))
        {
            bool hasLoss = files.Any(file => !HansenFiles.IsCover(file.Name));
            return options.Topic != Topic.ForestLoss || hasLoss
                ? HansenImport.ReadCover(reading, raster)
                : throw reading.File.Error("it is Hansen's tree cover, and no loss. Name its lossyear too, or ingest it as covariates.");
        }

        bool isLoss = HansenFiles.IsLoss(name) || HansenFiles.IsLoss(raster.Bands[0].Description ?? "");
        if (options.Product == KnownProduct.Hansen || (isProduct && isLoss))
        {
            NamedPath? cover = HansenFiles.CoverFor(name, files);
            return cover is not null || !files.Any(file => HansenFiles.IsCover(file.Name))
                ? HansenImport.ReadLoss(reading, raster, cover, lossHistory)
                : throw reading.File.Error("other tiles have their treecover2000 named, and this one does not. Name it for all or none.");
        }

        if (options.Product == KnownProduct.Mcd64A1 || (isProduct && BurnDates.Is(reading.File, raster)))
        {
            return new BurnDates(reading, raster).Read();
        }

        switch (options.Topic)
        {
            case Topic.Covariates:
                reading.Recognise(raster.Description, "band", Takes.NoData | Takes.Year | Takes.Layers);
                return covariates.Read(reading, raster, options.Layer ?? Path.GetFileNameWithoutExtension(name));
            case Topic.Plots or Topic.Footprints:
                return BiomassRaster.Read(reading, raster);
            case Topic.ForestLoss:
                throw reading.File.Error("the one raster of loss that is read is Hansen's lossyear. If it is that, pass --product hansen.");
            case Topic.BurnedArea:
                throw reading.File.Error(
                    "the one raster of fire that is read is MCD64A1's Burn Date. If it is that, pass --product mcd64a1.");
            default:
                throw reading.File.Error($"it is a GeoTIFF, and none is read for {options.Topic.Name()}.");
        }
    }

    private IEnumerable<Draft> ReadTable(Reading reading, SourceTable table)
    {
        if (table.Assumption is string assumption)
        {
            reading.Report.Warn(assumption);
        }

        if (!table.Rows.Any())
        {
            reading.Report.Warn("it has no rows.");
        }

        // Whoever names the column of biomass has worked it out already.
        bool mapsBiomass = options.Map.ContainsKey(RecordFields.Agb.Name);
        bool isDisturbance = options.Topic is Topic.ForestLoss or Topic.BurnedArea;
        switch (options.Topic)
        {
            case Topic.Footprints when GediTable.Is(table):
            case Topic.Plots when !mapsBiomass && GediTable.Is(table):
                return GediTable.Read(reading, table);
            case Topic.Plots when !mapsBiomass && inventory.TryAdd(reading, table):
                return [];
            case Topic.Plots when !mapsBiomass && TreeList.Is(table, options):
                return TreeList.Read(reading, table);
            case var _ when isDisturbance && AlertTables.IsFirms(table):
                return AlertTables.ReadFirms(reading, table);
            case var _ when isDisturbance && AlertTables.IsForestWatch(table):
                return AlertTables.ReadForestWatch(reading, table);
            default:
                (string rows, Takes takes) = table.HasGeometry ? ("feature", Takes.Table) : ("row", Takes.Table | Takes.Boundaries);
                reading.Recognise(table.Description, rows, takes);
                return TableImport.Read(new BoundTable(table, reading, RecordFields.Of(options.Topic)), reading, boundaries);
        }
    }
}
