using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Contracts.Tables;

namespace StreamCarbon.Sinks.Commits;

/// <summary>
/// Everything that was published at one moment, and all that is needed to publish it again.
/// This is a stored format: a member may be added, with a default, but never renamed or removed.
/// </summary>
public sealed record Commit
{
    internal const int NewestFormat = 1;

    public int FormatVersion { get; init; } = NewestFormat;

    /// <summary>From 1, with no gaps.</summary>
    public required long Number { get; init; }

    /// <summary>Never before the previous commit's, even if the clock was set back.</summary>
    public required DateTimeOffset Time { get; init; }

    public string ProductVersion { get; init; } = Product.Version;

    /// <summary>The hash of the settings that can change a row, which are kept under it in the history.</summary>
    public required string Settings { get; init; }

    /// <summary>For each setting that names a file, the name of its content in the history: its hash and an extension.</summary>
    public required IReadOnlyDictionary<string, string> SettingsFiles { get; init; }

    public required IReadOnlyList<string> Formats { get; init; }

    /// <summary>The last year of the tables.</summary>
    public required int LastYear { get; init; }

    public required StreamPosition Stream { get; init; }

    public required SampleStatus Samples { get; init; }

    public required ModelRecord? Model { get; init; }

    /// <summary>Null if the settings keep no account.</summary>
    public AccountStatus? Account { get; init; }

    /// <summary>Null if the settings keep no books.</summary>
    public BookkeepingStatus? Bookkeeping { get; init; }

    /// <summary>All that were ever raised, so that none is raised again.</summary>
    public IReadOnlyList<Alert> Alerts { get; init; } = [];

    /// <summary>The headline figures of the zone <c>all</c>.</summary>
    public required IReadOnlyList<YearTotals> Totals { get; init; }

    /// <summary>The hash of each slice's manifest, by folder. It covers every row of the slice.</summary>
    public required IReadOnlyDictionary<string, string> Manifests { get; init; }

    public IEnumerable<Alert> NewAlerts() => Alerts.Where(alert => alert.Commit == Number);

    /// <summary>Those that are in the history because this commit names them.</summary>
    public IEnumerable<string> ModelIds() => new[] { Model?.Id, Account?.Model?.Id }.OfType<string>();
}

/// <summary>How far the topics have been read, and what was found in them.</summary>
/// <param name="Ties">Records whose versions on different partitions differ, yet have the same revision.</param>
/// <param name="Lost">What the topics no longer held, and an operator chose to go on without.</param>
public sealed record StreamPosition(
    IReadOnlyList<PartitionOffset> Offsets,
    IReadOnlyDictionary<Topic, RecordCounts> Counts,
    long Ties,
    IReadOnlyList<LostRange> Lost)
{
    public static StreamPosition Start { get; } = new([], Topics.All.ToDictionary(topic => topic, _ => default(RecordCounts)), 0, []);

    public Dictionary<TopicPartition, long> NextOffsets() => Offsets.ToDictionary(offset => offset.Key(), offset => offset.NextOffset);

    /// <summary>Whether other messages of these topics have been read than at <paramref name="earlier"/>.</summary>
    public bool HasNews(StreamPosition earlier, params Topic[] topics)
    {
        IEnumerable<(TopicPartition, long)> Read(StreamPosition position) =>
            from offset in position.Offsets
            where topics.Contains(offset.Topic) && offset.NextOffset > 0
            select (offset.Key(), offset.NextOffset);
        return !Read(this).SequenceEqual(Read(earlier));
    }
}

/// <param name="TopicId">Null where the broker has no such ids.</param>
public sealed record PartitionOffset(Topic Topic, int Partition, long NextOffset, string? TopicId)
{
    /// <summary>The last message that was read. A topic that holds another at that offset is another topic, whatever its id.</summary>
    public MessageMark? Last { get; init; }

    public TopicPartition Key() => new(Topic, Partition);
}

public sealed record MessageMark(long Offset, uint Crc32);

/// <param name="End">Exclusive. Null if the topic was deleted, so that no one knows how far it went.</param>
public sealed record LostRange(Topic Topic, int Partition, long Start, long? End);

/// <param name="Ready">Samples that a model trained now would learn from.</param>
/// <param name="Waiting">Samples whose covariates have not arrived.</param>
/// <param name="Layers">Covariate layers that a model trained now would use.</param>
public sealed record SampleStatus(int Ready, int Waiting, int Layers)
{
    /// <summary>Whether those layers differ from the model's.</summary>
    public bool LayersChanged { get; init; }

    /// <summary>Samples added, changed or withdrawn since training, over the samples trained on.</summary>
    public double ChangedShare { get; init; }

    /// <summary>Samples added or changed since training.</summary>
    public int Unseen { get; init; }

    /// <summary>The model's error on the unseen samples.</summary>
    public double? UnseenRmseMgHa { get; init; }

    /// <summary>Why the NDVI equation cannot be fitted to the provinces. Null if it can, or the model is a forest.</summary>
    public string? FitProblem { get; init; }

    /// <summary>Whether they make a model. The published NDVI equation needs no samples, but it does need its layer.</summary>
    public bool Suffice(Settings settings) => settings.Model.Kind == ModelKind.Forest
        ? Ready >= settings.Model.MinSamples
        : Layers > 0 && (FitProblem is null || settings.Ndvi.Coefficients != NdviCoefficients.Fit);
}

public sealed record YearTotals(
    int Year,
    double CarbonMgc,
    double? CarbonSdMgc,
    double? EmissionMgc,
    double? EmissionSdMgc,
    double? RemovalMgc,
    double? RemovalSdMgc,
    double? NetMgc,
    double? NetSdMgc)
{
    public static YearTotals Of(int year, ZoneTotals zone) => new(
        year,
        zone.Totals[Measure.Carbon],
        zone.SpreadOf(Measure.Carbon)?.Total,
        zone.Totals.Known(Measure.Emission),
        zone.SpreadOf(Measure.Emission)?.Total,
        zone.Totals.Known(Measure.Removal),
        zone.SpreadOf(Measure.Removal)?.Total,
        zone.Totals.Known(Measure.Net),
        zone.SpreadOf(Measure.Net)?.Total);
}

/// <summary>A zone's emissions in a year, when they were first found above a threshold.</summary>
public sealed record Alert(string Zone, int Year, double ThresholdMgc, double EmissionMgc, double? EmissionSdMgc, long Commit);
