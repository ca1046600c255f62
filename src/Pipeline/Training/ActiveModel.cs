using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Carbon.Trends;
using StreamCarbon.Carbon.Uncertainty;
using StreamCarbon.Carbon.Zones;
using StreamCarbon.Pipeline.Bookkeeping;
using StreamCarbon.Pipeline.State;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Training;

/// <summary>A model with its pedigree. A stored one is read only when something needs it.</summary>
internal sealed class ActiveModel(RunContext run, ModelRecord record, Lazy<BiomassModel> model)
{
    private readonly Lazy<ZoneAdder> zones = new(() => new ZoneAdder(run.Region, run.Method.Zones, model.Value.Errors));

    public ModelRecord Record => record;

    public BiomassModel Model => model.Value;

    public ZoneAdder Zones => zones.Value;

    public TrendAnalysis Trends => new(run.Settings.Trends, Model.Errors);

    public static ActiveModel Stored(RunContext run, ModelRecord record, OutputFolder folder) =>
        new(run, record, new Lazy<BiomassModel>(() => BiomassModel.FromBytes(new Archive(folder).ReadModel(record.Id))));

    /// <param name="view">The state that the samples came from.</param>
    /// <param name="position">Where the topics stood for it.</param>
    public static ActiveModel Train(
        RunContext run, SampleSet samples, StateView view, StreamPosition position, RetrainReason reason, CancellationToken cancellation)
    {
        var sampler = new MapSampler(view, run.Region, (ulong)run.Settings.Model.Seed);
        var trainer = new ForestTrainer(run.Settings, cancellation) { OnValidated = () => run.Report(new Validated()) };
        ForestModel? forest = samples is TrainingSet cells ? trainer.Train(cells, new(sampler.Draw), sampler.DegradedYears()) : null;
        BiomassModel model = forest ?? (BiomassModel)NdviModel.Train((ProvinceSet)samples, run.Settings);
        var record = new ModelRecord
        {
            Id = model.Id,
            Kind = model.Kind,
            Reason = reason,
            TrainedAt = run.Options.Clock.GetUtcNow(),
            Settings = Archive.HashOf(run.Settings),
            Offsets = position.Offsets,
            Samples = model.Samples,
            StaticLayers = [.. model.Layers.All.Where(layer => !layer.IsAnnual).Select(layer => layer.Name)],
            AnnualLayers = [.. model.Layers.All.Where(layer => layer.IsAnnual).Select(layer => layer.Name)],
            Equation = model is NdviModel ndvi ? Describe(ndvi) : null,
            BiasWeight = forest?.BiasWeight ?? 0,
            RandomFolds = Describe(model.RandomFolds),
            SpatialBlocks = Describe(model.SpatialBlocks),
            Errors = Describe(model.Errors),
            GapFilling = (forest?.GapFiller?.Tests ?? []).ToDictionary(test => test.Layer, test => Describe(test.HeldOut)),
            Degradation = forest?.Degradation is { } extension
                ? new DegradationRecord(extension.ObservedYears, Describe(extension.HeldOut))
                : null,
        };
        ActiveModel With(ModelRecord pedigree) => new(run, pedigree, new Lazy<BiomassModel>(model));
        return With(record with { Thresholds = ThresholdFitter.Fit(run, view, With(record), cancellation) });
    }

    private static HeldOutScores? Describe(HeldOutSamples? heldOut) =>
        heldOut?.Scores is { } scores ? new(scores.R2, scores.Rmse, scores.Bias) : null;

    private static EquationRecord Describe(NdviModel model) => new(
        model.Biomass,
        model.IsPublished,
        model.Equation.Coefficients,
        model.Equation.StandardErrors,
        model.Equation.NdviRange,
        model.Equation.LatitudeRange);

    private static YearTest? Describe(HeldOutYear? test) => test is null ? null : new(test.Year, test.Scores.R2, test.Scores.Rmse);

    private static ErrorRecord? Describe(ErrorModel? errors) => errors is null
        ? null
        : new(errors.Replicates, errors.Spatial?.Share, errors.Spatial?.RangeKm, errors.YearCorrelation, errors.Remeasurements);
}
