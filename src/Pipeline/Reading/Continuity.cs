using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Reading;

/// <summary>Checks that the topics go on from where reading stopped, and names what is lost if they do not.</summary>
public static class Continuity
{
    /// <summary>Where reading can go on from, and what would be passed over.</summary>
    internal static Reposition Resume(IReadOnlyList<PartitionOffset> offsets, IReadOnlyList<PartitionExtent> extents)
    {
        Topic[] replaced = [.. Replaced(offsets, extents).Select(loss => loss.Topic)];
        var next = offsets.Where(offset => !replaced.Contains(offset.Topic)).ToDictionary(offset => offset.Key(), offset => offset.NextOffset);
        var lost = new List<LostRange>(Replaced(offsets, extents));
        var resumed = new List<PartitionOffset>();
        foreach (((Topic topic, int partition), long start, _, string? topicId) in extents)
        {
            long wanted = next.GetValueOrDefault(new TopicPartition(topic, partition));
            if (start > wanted)
            {
                lost.Add(new LostRange(topic, partition, wanted, start));
            }

            resumed.Add(new PartitionOffset(topic, partition, Math.Max(start, wanted), topicId));
        }

        return new Reposition(resumed, lost);
    }

    /// <summary>The partitions of topics that are no longer the ones that were read.</summary>
    internal static IEnumerable<LostRange> Replaced(IReadOnlyList<PartitionOffset> offsets, IReadOnlyList<PartitionExtent> extents)
    {
        // A new topic may already be longer than the old one, so its length alone does not give it away.
        var present = extents.ToDictionary(extent => extent.Partition);
        bool IsBroken(PartitionOffset offset) => present.GetValueOrDefault(offset.Key()) is var extent
            && (extent.End < offset.NextOffset || (extent.TopicId is not null && offset.TopicId is not null && extent.TopicId != offset.TopicId));

        return
            from offset in offsets
            group offset by offset.Topic into topic
            where topic.Any(IsBroken)
            from offset in topic
            select new LostRange(offset.Topic, offset.Partition, offset.NextOffset, End: null);
    }

    /// <summary>What a rebuild from the topics would lack, of all that went into a commit or has arrived since.</summary>
    internal static IEnumerable<LostRange> MissingFromHistory(Commit? commit, IReadOnlyList<PartitionExtent> extents)
    {
        StreamPosition stream = commit?.Stream ?? StreamPosition.Start;
        IEnumerable<LostRange> earlierTopics = Replaced(stream.Offsets, extents).Concat(stream.Lost.Where(loss => loss.End is null));
        return earlierTopics.Select(loss => loss with { Start = 0 }).Distinct().Concat(Unaccepted(Resume([], extents).Lost, commit));
    }

    /// <summary>A range that a commit was already made without needs no second consent.</summary>
    internal static IEnumerable<LostRange> Unaccepted(IEnumerable<LostRange> losses, Commit? commit) => losses.Where(loss =>
    {
        long covered = (commit?.Stream.Lost ?? [])
            .Where(accepted => accepted.Topic == loss.Topic && accepted.Partition == loss.Partition)
            .OrderBy(accepted => accepted.Start)
            .Aggregate(loss.Start, (reach, accepted) => accepted.Start <= reach ? Math.Max(reach, accepted.End ?? 0) : reach);
        return loss.End is null || covered < loss.End;
    });

    public static string Describe(LostRange loss) => loss.End is long end
        ? $"{loss.Topic.Name()} partition {loss.Partition}: offsets {loss.Start} to {end - 1} have expired."
        : $"{loss.Topic.Name()} partition {loss.Partition}: the topic was deleted, cut short or made anew. Offsets from {loss.Start} on are lost.";

    /// <exception cref="OperationalException">Something is lost, and the user has not accepted that.</exception>
    internal static void Require(IEnumerable<LostRange> losses, RunOptions options)
    {
        string[] lines = [.. losses.Select(Describe)];
        if (lines.Length > 0 && !options.AcceptLoss)
        {
            string advice = options.Original is null ? "Restore them, or pass --accept-loss to go on without them." : "A replay needs them all.";
            throw new OperationalException(string.Join('\n', ["The topics no longer hold messages that are needed:", .. lines, advice]));
        }

        Array.ForEach(lines, line => options.Observer(new Notice($"Going on without lost messages. {line}", IsWarning: true)));
    }
}
