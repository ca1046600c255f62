using StreamCarbon.Learning;
using StreamCarbon.Learning.Boosting;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Some cells of the map in one year, labelled or not, for the models that learn from covariates themselves.</summary>
/// <param name="Before">The same cells a year earlier.</param>
/// <param name="DegradedShares">Of each cell's area.</param>
public sealed record MapSample(int Year, Covariates Now, Covariates Before, double[] DegradedShares);

/// <summary>How boosted trees did on their latest year, when trained on the others.</summary>
public sealed record HeldOutYear(int Year, Scores Scores);

/// <summary>Boosted trees with their test.</summary>
/// <param name="HeldOut">Null if the examples are all of one year.</param>
internal sealed record TestedTrees(BoostedTrees Trees, HeldOutYear? HeldOut)
{
    /// <returns>Null if there are no examples.</returns>
    public static TestedTrees? Train((int Year, float[] Features, double Target)[] examples, int seed)
    {
        if (examples.Length == 0)
        {
            return null;
        }

        float[][] Columns((int Year, float[] Features, double Target)[] rows) =>
            [.. examples[0].Features.Select((_, feature) => Array.ConvertAll(rows, row => row.Features[feature]))];
        BoostedTrees Fit((int Year, float[] Features, double Target)[] rows) =>
            BoostedTrees.Train(Columns(rows), Array.ConvertAll(rows, row => row.Target), seed);

        int latest = examples.Max(example => example.Year);
        var (earlier, tested) =
            (Array.FindAll(examples, example => example.Year < latest), Array.FindAll(examples, example => example.Year == latest));
        if (earlier.Length == 0)
        {
            return new TestedTrees(Fit(examples), null);
        }

        (BoostedTrees trial, float[][] columns) = (Fit(earlier), Columns(tested));
        var scores = Scores.Of([.. tested.Select((_, row) => trial.Predict(columns, row))], Array.ConvertAll(tested, row => row.Target));
        return new TestedTrees(Fit(examples), new HeldOutYear(latest, scores));
    }

    public static TestedTrees Read(BinaryReader reader) =>
        new(BoostedTrees.Read(reader), reader.ReadIfPresent(_ => new HeldOutYear(reader.ReadInt32(), Scores.Read(reader))));

    public void Write(BinaryWriter writer)
    {
        Trees.Write(writer);
        writer.WriteIfPresent(HeldOut, test =>
        {
            writer.Write(test.Year);
            test.Scores.Write(writer);
        });
    }
}
