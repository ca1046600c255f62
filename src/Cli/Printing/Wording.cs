using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Printing;

/// <summary>Sentences that several commands print.</summary>
internal static class Wording
{
    private static readonly string[] NoLines = [];

    /// <summary>The model and its accuracy, or what is missing for one.</summary>
    public static string Model(Commit commit, Settings settings) => commit.Model switch
    {
        { Equation.IsPublished: true } model =>
            $"Model {model.Id}, with the coefficients of Dong et al. (2003), which are for AVHRR's NDVI.",
        { Equation: not null } model =>
            $"Model {model.Id}, fitted to {model.Samples:N0} provinces. With each left out in turn: {Scores(model.SpatialBlocks)}.",
        { SpatialBlocks: HeldOutScores scores } model =>
            $"Model {model.Id}, from {model.Samples:N0} samples. On held-out blocks: {Scores(scores)}.",
        ModelRecord model => $"Model {model.Id}, from {model.Samples:N0} samples, which lie in too few blocks to test it on one.",
        null => $"There is no model yet, and so no stocks or fluxes. {WhatIsMissing(commit.Samples, settings)}",
    };

    /// <summary>What keeps the inventory from the NDVI equation.</summary>
    public static IEnumerable<string> InventoryWarnings(Commit commit, Settings settings) => settings.Model.Kind != ModelKind.Ndvi ? [] :
    [
        .. commit is { Model: not null, Samples: { FitProblem: string problem, Ready: > 0 } }
            ? [$"The inventory is not fitted: {problem}"]
            : NoLines,
        .. commit.Samples.Waiting > 0
            ? [$"{Quantity(commit.Samples.Waiting, "inventory record")} cannot be used. See why: streamcarbon ndvi provinces"]
            : NoLines,
    ];

    /// <summary>The account's model and its accuracy, or what is missing for one.</summary>
    public static string Account(AccountStatus status, Settings settings) => status switch
    {
        { Model: ChangeModelRecord model } => $"The account for {status.Period} rests on {model.References:N0} references. "
            + $"R2 is {R2(model.RandomFolds.R2)} at random, and {R2(model.SpatialBlocks?.R2)} by blocks.",
        _ when status.References >= settings.Accounts.MinReferences => $"The account for {status.Period} is due, and a run makes it.",
        _ => $"There is no account for {status.Period} yet. It needs {settings.Accounts.MinReferences:N0} references "
            + $"(accounts.min_references), and has {status.References:N0}. "
            + (status.Waiting > 0
                ? $"{status.Waiting:N0} more wait for covariates that are static, or of both years."
                : "A reference is a cell with a site or a point that was measured within "
                    + $"{Quantity(settings.Accounts.ToleranceYears, "year")} of each end."),
    };

    /// <summary>What may make a published account mislead.</summary>
    public static IEnumerable<string> AccountWarnings(AccountStatus status, Settings settings) => status.Model is null ? [] :
    [
        .. status.Warnings,
        .. status.Waiting > 0 ? [$"The account leaves out {Quantity(status.Waiting, "remeasured cell")} with no covariates."] : NoLines,
        .. status.References < settings.Accounts.MinReferences
            ? [$"The account keeps its old model, because the references left are too few: {status.References:N0}."]
            : NoLines,
    ];

    public static string Books(BookkeepingStatus status) =>
        $"The books have {Quantity(status.Cells, "cell")}, of which {status.CellsWithLandUse:N0} had any land use.";

    /// <summary>What may make the attribution mislead.</summary>
    public static IEnumerable<string> BookWarnings(Commit commit, Settings settings) => commit.Bookkeeping is not { } status ? [] :
    [
        .. status is { Cells: > 0, CellsWithLandUse: 0 } && !settings.Bookkeeping.LossAsClearing
            ? ["No cell has a transition, so all change counts as environmental. Ingest land-use, or set bookkeeping.loss_as_clearing."]
            : NoLines,
        .. status.CellsWithoutPft > 0
            ? [$"The books leave out {Quantity(status.CellsWithoutPft, "cell")} with no PFT, such as {status.FirstWithoutPft}. "
                + "Ingest the layer biome or PFT shares, or set bookkeeping.default_pft."]
            : NoLines,
        .. status.CellsStartingLate > 0
            ? [$"The covers of {Quantity(status.CellsStartingLate, "cell")} are dated after the first year. Until then such a cell has "
                + "no rows, and its transitions count as capped."]
            : NoLines,
        .. commit.Stream.Counts.GetValueOrDefault(Topic.LandUse).FilteredOutsideYears is > 0 and long filtered
            ? [$"The books leave out {Quantity(filtered, "land-use record")} from before bookkeeping.start_year or after the last year, "
                + "with any covers and PFT shares among them."]
            : NoLines,
        .. Capped(status.CappedHa, status.CappedHarvestMgc),
        .. status.MissingLayers.Select(layer => $"bookkeeping.climate_layers names \"{layer}\", which no observed cell has."),
    ];

    /// <summary>Less than a unit is what rounding leaves when all of a cover is taken.</summary>
    public static string[] Capped(double hectares, double harvestMgc) =>
    [
        .. hectares >= 1
            ? [$"Transitions asked for {hectares:N0} ha more than their sources had, and were capped: see capped_ha."]
            : NoLines,
        .. harvestMgc >= 1 ? [$"Harvests asked for {harvestMgc:N0} MgC more than there was: see capped_harvest_mgc."] : NoLines,
    ];

    public static string Scores(HeldOutScores? scores) => scores is null
        ? "too few samples apart to hold any out"
        : $"R2 {R2(scores.R2)}, RMSE {scores.RmseMgHa:F1} Mg/ha, bias {scores.BiasMgHa:+0.0;-0.0;0.0} Mg/ha";

    public static string R2(double? r2) => r2 is null ? "undefined" : $"{r2:F3}";

    /// <summary>What the SDs rest on, or why they are null.</summary>
    public static string Errors(ModelRecord model, Settings settings) => model.Errors switch
    {
        null when !settings.Uncertainty.Enabled => "no SDs, because uncertainty.enabled is false",
        null => "no SDs, because all samples are in one cell and none can be held out",
        ErrorRecord errors when model.Equation is not null =>
            $"residuals are assumed to be correlated over {errors.RangeKm:G3} km, and {errors.YearCorrelation:F2} from year to year",
        { RangeKm: null } => "totals have no SD, because too few samples lie near each other to show how their errors are related",
        ErrorRecord errors => $"residuals are {100 * errors.CorrelatedShare:F0} % correlated, over {errors.RangeKm:G3} km, "
            + $"and {errors.YearCorrelation:F2} from year to year "
            + (errors.Remeasurements > 0 ? $"(from {errors.Remeasurements:N0} remeasurements)" : "(assumed: too few cells are remeasured)"),
    };

    public static string Reason(RetrainReason reason) => reason switch
    {
        RetrainReason.First => "there was none",
        RetrainReason.Requested => "it was asked for",
        RetrainReason.SettingsChanged => "its settings changed",
        RetrainReason.LayersChanged => "the covariate layers changed",
        RetrainReason.ChangedShare => "enough samples changed",
        RetrainReason.Drift => "new samples drifted from the last one",
        _ => "the last one was old",
    };

    public static string Counts(RecordCounts counts)
    {
        (long Count, string What)[] outcomes =
        [
            (
                counts.Accepted,
                counts.Replacing > 0 ? $"accepted, {counts.Replacing:N0} of them in the place of an earlier record" : "accepted"),
            (counts.FilteredOutsideBox, "outside the box"),
            (counts.FilteredOutsideYears, "outside the years"),
            (counts.Duplicate, "duplicate"),
            (counts.Rejected, "rejected"),
        ];
        string parts =
            string.Join(", ", outcomes.Where(outcome => outcome.Count > 0).Select(outcome => $"{outcome.Count:N0} {outcome.What}"));
        return counts.Read > 0 ? $"{Quantity(counts.Read, "record")} read ({parts})" : "no new records";
    }

    public static string Quantity(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string WhatIsMissing(SampleStatus samples, Settings settings)
    {
        string shortfall =
            $"It needs {settings.Model.MinSamples:N0} samples with covariates (model.min_samples), and has {samples.Ready:N0}.";
        string more = $"Ingest plots or footprints: a sample is a cell and year with {Quantity(settings.Samples.MinPlots, "plot")} "
            + $"or {Quantity(settings.Samples.MinFootprints, "footprint")}.";
        return samples switch
        {
            _ when samples.Suffice(settings) => "One is due, and a run trains it.",
            _ when settings.Model.Kind == ModelKind.Ndvi => samples.Layers == 0
                ? "Ingest NDVI by year: streamcarbon ingest covariates FILE --layer ndvi_total"
                : $"The inventory cannot be fitted: {samples.FitProblem}",
            { Layers: 0 } => $"{shortfall} Ingest covariates.{(samples.Waiting < settings.Model.MinSamples ? $" {more}" : "")}",
            { Waiting: > 0 } =>
                $"{shortfall} {samples.Waiting:N0} more wait for their cell's covariates, with every annual layer of their year.",
            _ => $"{shortfall} {more}",
        };
    }
}
