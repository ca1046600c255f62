using System.Globalization;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.History;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;
using StreamCarbon.Ingest.Importing.Rasters;

namespace StreamCarbon.Ingest.Importing.Products.Hansen;

/// <summary>Global Forest Change (Hansen et al. 2013). A pixel of loss is its year less 2000, or 0 for none.</summary>
internal static class HansenImport
{
    private const double UsualMinCoverPct = 30;

    /// <summary>What lies outside an outline is often filled with 0, so it cannot be told from ground with no loss.</summary>
    private const string ClippedAdvice =
        "A file stands for its whole rectangle: cut windows, not outlines. To replace the other file, retract that first.";

    /// <summary>A record for each subcell and year with loss, and a withdrawal of each earlier one that this file outdates.</summary>
    /// <param name="history">Of the topic, and of the files before this one.</param>
    public static IEnumerable<Draft> ReadLoss(Reading reading, GeoTiff raster, NamedPath? coverPath, IEnumerable<Touch> history)
    {
        (InputFile file, FileReport report) = (reading.File, reading.Report);
        int? release = HansenFiles.ReleaseOf(file.InnerName) ?? HansenFiles.ReleaseOf(raster.Bands[0].Description ?? "");
        reading.Recognise(
            $"Hansen's year of forest loss{(release is null ? "" : $", release {release}")}",
            "loss pixel",
            Takes.Product | (coverPath is null ? Takes.None : Takes.TreeCover),
            Topic.ForestLoss);
        RequirePlain(reading, raster);
        using InputFile? coverFile = coverPath is NamedPath path ? InputFile.Open(path) : null;
        using GeoTiff? cover = coverFile is null ? null : GeoTiff.Open(coverFile);
        if (cover is not null && !Coincide(raster.Placement, cover.Placement))
        {
            throw file.Error($"its pixels are not those of {coverFile!.Name}. Cut both to the same window.");
        }

        report.Note(coverFile is null
            ? "all loss counts, whatever the tree cover. For a threshold, name the tile's treecover2000 file too."
            : $"loss counts where {coverFile.InnerName} has at least {Draft.Json(MinCoverPct(reading))} % cover.");
        var resampler = new Resampler(reading, raster.Placement, toSubcells: true);
        var ledger = new LossLedger(reading, raster.Placement.Extent, release, history);
        int lastYear = Math.Min(LossLedger.LastYear, release is int last ? Math.Max(last, reading.Settings.Years.LastYear) : int.MaxValue);
        long outdated = 0;
        foreach ((Cell subcell, List<(double Value, double AreaHa)> areas) in resampler.Areas(LossYears(reading, raster, cover, lastYear)))
        {
            foreach ((double year, double areaHa) in areas)
            {
                if (ledger.Admit(subcell, (int)year) is not string id)
                {
                    outdated++;
                    continue;
                }

                var draft = Draft.OfSubcell(id, subcell, reading.Region.Subcells, areaHa);
                (draft["year"], draft["revision"]) = (Draft.Json(year), Draft.Json(release ?? 0));
                yield return draft;
            }
        }

        if (outdated > 0)
        {
            report.Note($"{outdated:N0} records are left out, because a newer release or a wider window already covers their subcells.");
        }

        (long kept, long contradicted) = (report.Records.Count, 0);
        foreach ((string id, int revision, bool isContradicted) in ledger.Outdated())
        {
            contradicted += isContradicted ? 1 : 0;
            yield return isContradicted && revision == release
                ? throw file.Error($"it has no loss where another file of its release has. {ClippedAdvice}")
                : Draft.Withdrawal(id, revision);
        }

        if (contradicted > kept / 5)
        {
            report.Warn($"it withdraws {contradicted:N0} records of other files, having no loss there. {ClippedAdvice}");
        }
    }

    /// <summary>The share of each cell that was forest in 2000. Sent as covariates, it also gives the mean cover.</summary>
    public static IEnumerable<Draft> ReadCover(Reading reading, GeoTiff raster)
    {
        reading.Recognise("Hansen's tree cover of 2000", "band", Takes.Product | Takes.TreeCover, Topic.ForestLoss, Topic.Covariates);
        RequirePlain(reading, raster);
        bool withMean = reading.Options.Topic == Topic.Covariates;
        double minPct = MinCoverPct(reading);
        (reading.Report.Topic, reading.Report.Read) = (Topic.Covariates, 1);
        string andMean = withMean ? $", and {KnownLayers.TreeCoverPct}" : "";
        reading.Report.Note($"layer {KnownLayers.ForestFraction}, where the cover is at least {Draft.Json(minPct)} %{andMean}, static.");
        var resampler = new Resampler(reading, raster.Placement);
        RowReader percent = raster.Band(0, []);
        IEnumerable<Draft> Layer(string layer, RowReader read) =>
            resampler.Means(read).Select(cell => Draft.OfCell(cell.Cell, year: null, reading.Region.Grid, (layer, cell.Value)));
        void Forest(int y, int firstX, Span<double> values)
        {
            percent(y, firstX, values);
            foreach (ref double value in values)
            {
                value = value > 100 ? throw reading.File.Error($"a pixel is {value:F0}, which is not a tree cover in percent.")
                    : value >= minPct ? 1
                    : value < minPct ? 0
                    : double.NaN;
            }
        }

        return Layer(KnownLayers.ForestFraction, Forest).Concat(withMean ? Layer(KnownLayers.TreeCoverPct, percent) : []);
    }

    private static double MinCoverPct(Reading reading) => reading.Options.MinTreeCoverPct ?? UsualMinCoverPct;

    private static void RequirePlain(Reading reading, GeoTiff raster)
    {
        if (raster.Bands.Count > 1 || raster.Placement.Projection != Projection.Degrees || reading.Options.Set.ContainsKey("revision"))
        {
            throw reading.File.Error(reading.Options.Set.ContainsKey("revision")
                ? "its revision is its release. Leave out --set revision."
                : "Hansen's files have one band, in longitude and latitude. Use the tile as it is published, or a window of it.");
        }
    }

    private static bool Coincide(Placement one, Placement other) => new[] { (one.X, other.X), (one.Y, other.Y) }.All(axes =>
        axes is var (first, second) && first.Count == second.Count
        && Math.Abs(first.Origin - second.Origin) + Math.Abs(first.At(first.Count) - second.At(first.Count)) < Math.Abs(first.Step) / 10);

    /// <summary>Reads the year of each pixel of loss that passes the threshold, and NaN for all others.</summary>
    private static RowReader LossYears(Reading reading, GeoTiff raster, GeoTiff? cover, int lastYear)
    {
        (RowReader readLoss, RowReader? readCover) = (raster.Band(0, []), cover?.Band(0, []));
        double minPct = MinCoverPct(reading);
        string reason = string.Create(CultureInfo.InvariantCulture, $"their tree cover in 2000 was below {minPct} %");
        double[] percent = [];
        return (y, firstX, values) =>
        {
            readLoss(y, firstX, values);
            percent = percent.Length == values.Length ? percent : new double[values.Length];
            readCover?.Invoke(y, firstX, percent);
            (long lost, long sparse) = (0, 0);
            for (int x = 0; x < values.Length; x++)
            {
                double year = LossLedger.BaseYear + values[x];
                values[x] = double.NaN;
                if (year is LossLedger.BaseYear or double.NaN)
                {
                    continue;
                }

                if (!double.IsInteger(year) || year < LossLedger.BaseYear || year > lastYear)
                {
                    throw reading.File.Error($"a pixel is {Draft.Json(year - LossLedger.BaseYear)}, which is not a year of loss from 1 to "
                        + $"{lastYear - LossLedger.BaseYear}. Is it another layer?");
                }

                lost++;
                sparse += readCover is null || percent[x] >= minPct ? 0 : 1;
                values[x] = readCover is null || percent[x] >= minPct ? year : double.NaN;
            }

            reading.Report.Read += lost;
            reading.Report.Filter(sparse, reason, "Lower --min-tree-cover.");
        };
    }
}
