using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Ndvi;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Training;

/// <summary>When a model is due. It is judged from figures that each commit stores, so asking reads no sample.</summary>
internal static class Triggers
{
    public static SampleStatus Assess(SampleSet samples, BiomassModel? model)
    {
        var status =
            new SampleStatus(samples.Count, samples.Waiting, samples.Layers.All.Length) { FitProblem = (samples as ProvinceSet)?.Problem };
        if (model is null)
        {
            return status;
        }

        bool layersChanged = !model.Layers.All.SequenceEqual(samples.Layers.All);
        (int unseen, double? rmseMgHa) = layersChanged ? (0, null) : model.ErrorOnUnseen(samples);
        return status with
        {
            LayersChanged = layersChanged,
            ChangedShare = model.ChangedShare(samples),
            Unseen = unseen,
            UnseenRmseMgHa = rmseMgHa,
        };
    }

    public static RetrainReason? Due(ModelRecord? model, SampleStatus samples, Settings settings, DateTimeOffset now) =>
        (model, samples) switch
        {
            _ when !samples.Suffice(settings) => null,
            (null, _) => RetrainReason.First,
            (_, { LayersChanged: true }) => RetrainReason.LayersChanged,

            // The same samples would give the same model, however old it is.
            (_, { ChangedShare: 0 }) => null,
            _ when samples.ChangedShare >= settings.Retrain.ChangedShare => RetrainReason.ChangedShare,
            _ when HasDrifted(model, samples, settings.Retrain) => RetrainReason.Drift,
            _ when (now - model.TrainedAt).TotalDays >= settings.Retrain.MaxAgeDays => RetrainReason.Age,
            _ => null,
        };

    private static bool HasDrifted(ModelRecord model, SampleStatus samples, RetrainSettings settings) =>
        samples.Unseen >= settings.DriftSamples
        && samples.UnseenRmseMgHa > settings.DriftRatio * (model.SpatialBlocks ?? model.RandomFolds)?.RmseMgHa;
}
