using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Reading;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Printing;

/// <summary>What <c>status</c> and the report both say of a commit.</summary>
internal static class StatusLines
{
    public static string Time(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC";

    public static IEnumerable<(string Label, string Text)> OfModel(Commit head, Settings settings)
    {
        if (head.Model is not ModelRecord model)
        {
            yield return ("Model", Wording.Model(head, settings));
            yield break;
        }

        yield return (
            "Model",
            $"{model.Id}, trained at {Time(model.TrainedAt)} on {model.Samples:N0} samples, because {Wording.Reason(model.Reason)}");
        if (model.Equation is { Coefficients: [double alpha, double beta, double gamma] } equation)
        {
            string biomass = equation.Biomass == WoodyBiomass.Total ? "total" : "above-stump";
            yield return ("  Equation", $"1 / {biomass} biomass = {alpha:G6} + {beta:G6} / (NDVI * latitude^2) + {gamma:G6} * latitude");
            yield return (
                "  Provinces",
                equation.IsPublished ? "none: the coefficients are those published for AVHRR" : Wording.Scores(model.SpatialBlocks));
        }
        else
        {
            yield return ("  Random folds", Wording.Scores(model.RandomFolds));
            yield return ("  Spatial blocks", Wording.Scores(model.SpatialBlocks));
            yield return ("  Bias correction", $"weight {model.BiasWeight:F2}");
            yield return ("  Static layers", string.Join(", ", model.StaticLayers.DefaultIfEmpty("none")));
            IEnumerable<string> annual = model.AnnualLayers.DefaultIfEmpty("none, so only the first year is mapped");
            yield return ("  Annual layers", string.Join(", ", annual));
        }

        yield return ("  Uncertainty", Wording.Errors(model, settings));
        foreach ((string layer, YearTest? test) in model.GapFilling)
        {
            yield return ("  Gap filling", $"{layer}: {Describe(test)}");
        }

        if (model.Degradation is not null || settings.ExtendsDegradation)
        {
            yield return ("  Degradation", model.Degradation is { } extension
                ? $"predicted outside {string.Join(", ", extension.ObservedYears)}; {Describe(extension.HeldOut)}"
                : "not extended: no year with degradation had annual layers beside those of the year before. Add them, and run --retrain");
        }

        SampleStatus samples = head.Samples;
        string layers = samples.LayersChanged ? "; the layers have changed" : "";
        yield return (
            "Samples",
            $"{samples.Ready:N0} ready, {samples.Waiting:N0} waiting for covariates, {100 * samples.ChangedShare:0.#} % changed{layers}");
    }

    public static IEnumerable<string> Warnings(StreamPosition stream)
    {
        if (stream.Ties > 0)
        {
            yield return $"{Wording.Quantity(stream.Ties, "tie")} between partitions: "
                + $"versions of a record differ but have the same revision, "
                + "and the highest partition wins. Key messages by id, or give corrections a higher revision.";
        }

        foreach (LostRange loss in stream.Lost)
        {
            yield return $"the tables lack messages. {Continuity.Describe(loss)}";
        }
    }

    public static string Alert(Alert alert) =>
        $"Emissions in {(alert.Zone == ZoneTotals.All ? "the whole project" : alert.Zone)} for {alert.Year} passed "
        + $"{alert.ThresholdMgc:N0} MgC: they were {alert.EmissionMgc:N0} at commit {alert.Commit}.";

    private static string Describe(YearTest? test) => test is null
        ? "not tested, for want of a second year"
        : $"on the held-out year {test.Year}, R2 {Wording.R2(test.R2)} and RMSE {test.Rmse:G3}";
}
