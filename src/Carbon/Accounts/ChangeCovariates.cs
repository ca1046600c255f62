using MathNet.Numerics.Statistics;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Learning;
using StreamCarbon.Learning.Spatial;
using StreamCarbon.Learning.Validation;

namespace StreamCarbon.Carbon.Accounts;

/// <summary>The covariates of change that a model uses, and how they are made from a cell's values. It is fitted, and frozen.</summary>
public sealed class ChangeCovariates
{
    private readonly Covariate[] kept;

    /// <summary>For each source, the range that texture cuts into grey levels. It is the same in every tile.</summary>
    private readonly GreyRange[] ranges;

    private ChangeCovariates(ChangeSource[] sources, GreyRange[] ranges, Covariate[] kept, string[] dropped) =>
        (Sources, this.ranges, this.kept, Dropped) = (sources, ranges, kept, dropped);

    private enum Statistic
    {
        Value,
        Contrast,
        Homogeneity,
        Variance,
        Mean,
    }

    public IReadOnlyList<ChangeSource> Sources { get; }

    public IEnumerable<string> Names => kept.Select(NameOf);

    /// <summary>Each covariate that was screened out, with the reason.</summary>
    public IReadOnlyList<string> Dropped { get; }

    /// <summary>Of two that are too alike, a plain value is kept before a texture, and a change before a static layer.</summary>
    internal static ChangeCovariates Fit(ReferenceSet references, AccountSettings settings)
    {
        ChangeSource[] sources = references.Sources;
        float[][] rows = Array.ConvertAll(references.Rows, row => row.Cell.Values);
        Covariate[] candidates = Candidates(sources);
        var all = new ChangeCovariates(sources, [.. sources.Select((_, source) => RangeOf(sources, source, rows))], candidates, []);
        bool IsProtected(int index) => settings.Keep.Contains(all.NameOf(candidates[index]))
            || (candidates[index].Statistic == Statistic.Value && settings.Keep.Contains(sources[candidates[index].Source].Layer));
        List<Screened> screened = CorrelationScreen.Drop(all.Features(rows), settings.MaxCorrelation, IsProtected);
        string Reason(Screened drop) => all.NameOf(candidates[drop.Feature]) + (drop.Rival is int rival
            ? FormattableString.Invariant($" (r {drop.Correlation:F2} with {all.NameOf(candidates[rival])})")
            : " (the same at every reference)");

        // With nothing left, a constant still lets the mean be fitted.
        Covariate[] kept =
            [.. candidates.Where((_, index) => !screened.Exists(drop => drop.Feature == index)).DefaultIfEmpty(candidates[0])];
        return new ChangeCovariates(
            sources, all.ranges, kept, [.. screened.Where(drop => !kept.Contains(candidates[drop.Feature])).Select(Reason)]);
    }

    /// <summary>Before any is screened out.</summary>
    internal static IEnumerable<string> AllNames(ChangeSource[] sources) =>
        new ChangeCovariates(sources, [], Candidates(sources), []).Names;

    internal static ChangeCovariates Read(BinaryReader reader) => new(
        reader.ReadList(() => ChangeSource.Read(reader)), reader.ReadArray<GreyRange>(), reader.ReadArray<Covariate>(),
        reader.ReadList(reader.ReadString));

    internal void Write(BinaryWriter writer)
    {
        writer.WriteList(Sources, source => source.Write(writer));
        writer.WriteArray(ranges);
        writer.WriteArray(kept);
        writer.WriteList(Dropped, writer.Write);
    }

    /// <summary>The covariates of each group, which is their layer unless the settings name another.</summary>
    internal (string Name, int[] Members)[] Groups(AccountSettings settings)
    {
        string GroupOf(string layer) =>
            settings.Groups.Select(pair => pair.Split('=')).FirstOrDefault(pair => pair[0] == layer)?[1] ?? layer;
        return [.. Enumerable.Range(0, kept.Length)
            .GroupBy(index => GroupOf(Sources[kept[index].Source].Layer), (name, members) => (name, members.ToArray()))];
    }

    /// <param name="rows">The values of some cells.</param>
    internal Feature[] Features(float[][] rows)
    {
        Dictionary<int, Texture[]> textures = [];
        float[] Column(Covariate covariate)
        {
            (int start, int width) = (StartOf(Sources, covariate.Source), Sources[covariate.Source].Width);
            if (covariate.Statistic == Statistic.Value)
            {
                return Array.ConvertAll(rows, row => row[start + (width / 2)]);
            }

            (float low, float high) = ranges[covariate.Source];
            Texture[] windows = textures[covariate.Source] = textures.GetValueOrDefault(covariate.Source)
                ?? Array.ConvertAll(rows, row => Texture.Of(row.AsSpan(start, width), low, high));
            return Array.ConvertAll(windows, texture => covariate.Statistic switch
            {
                Statistic.Contrast => texture.Contrast,
                Statistic.Homogeneity => texture.Homogeneity,
                Statistic.Variance => texture.Variance,
                _ => texture.Mean,
            });
        }

        return Array.ConvertAll(kept, covariate => new Feature(Column(covariate), Sources[covariate.Source].IsCategorical));
    }

    private static Covariate[] Candidates(ChangeSource[] sources) =>
    [
        .. from statistic in Enum.GetValues<Statistic>()
           from source in sources.Index()
           where statistic == Statistic.Value || source.Item.IsTextured
           select new Covariate(source.Index, statistic),
    ];

    private static int StartOf(IEnumerable<ChangeSource> sources, int source) => sources.Take(source).Sum(earlier => earlier.Width);

    /// <summary>The 1st to the 99th percentile round the references, so that an outlier does not squeeze the rest into one level.</summary>
    private static GreyRange RangeOf(ChangeSource[] sources, int source, float[][] rows)
    {
        int start = StartOf(sources, source);
        float[] values = [.. rows.SelectMany(row => row[start..(start + sources[source].Width)]).Where(float.IsFinite).DefaultIfEmpty()];
        return new GreyRange(values.Percentile(1), values.Percentile(99));
    }

    private string NameOf(Covariate covariate) =>
        Sources[covariate.Source].Name
        + (covariate.Statistic == Statistic.Value ? "" : $"_{covariate.Statistic.ToString().ToLowerInvariant()}");

    private readonly record struct Covariate(int Source, Statistic Statistic);

    private readonly record struct GreyRange(float Low, float High);
}
