using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Reading;

/// <summary>Checks that the topics go on from where reading stopped, and names what is lost if they do not.</summary>
public static class Continuity
{
    /// <summary>Where reading can go on from, and what would be passed over.</summary>
    /// <param name="replaced">The topics that are no longer the ones that were read.</param>
    internal static Reposition Resume(IEnumerable<PartitionOffset> offsets, IReadOnlyList<PartitionExtent> extents, Topic[] replaced)
    {
        var kept = offsets.Where(offset => !replaced.Contains(offset.Topic)).ToDictionary(offset => offset.Key());
        var lost = new List<LostRange>(UnreadOf(offsets, replaced));
        var resumed = new List<PartitionOffset>();
        foreach ((TopicPartition partition, long start, _, string? topicId) in extents)
        {
            PartitionOffset offset = kept.GetValueOrDefault(partition) ?? new(partition.Topic, partition.Partition, 0, null);
            if (start > offset.NextOffset)
            {
                lost.Add(new LostRange(partition.Topic, partition.Partition, offset.NextOffset, start));
            }

            resumed.Add(offset with { NextOffset = Math.Max(start, offset.NextOffset), TopicId = topicId ?? offset.TopicId });
        }

        return new Reposition(resumed, lost);
    }

    internal static IEnumerable<LostRange> UnreadOf(IEnumerable<PartitionOffset> offsets, IEnumerable<Topic> replaced) =>
        from offset in offsets
        where replaced.Contains(offset.Topic)
        select new LostRange(offset.Topic, offset.Partition, offset.NextOffset, End: null);

    /// <summary>The topics that are shorter than what was read of them, or have another id.</summary>
    internal static Topic[] Replaced(IEnumerable<PartitionOffset> offsets, IReadOnlyList<PartitionExtent> extents)
    {
        var present = extents.ToDictionary(extent => extent.Partition);
        return
        [
            .. from offset in offsets
               let extent = present.GetValueOrDefault(offset.Key())
               where extent.End < offset.NextOffset || (extent.TopicId ?? offset.TopicId) != (offset.TopicId ?? extent.TopicId)
               select offset.Topic,
        ];
    }

    /// <summary>
    /// The topics that hold another message where the last one was read. A new topic may already be longer than the old one,
    /// and one restored from a backup even has its id.
    /// </summary>
    internal static Topic[] Rewritten(
        IEnumerable<PartitionOffset> offsets, IReadOnlyList<PartitionExtent> extents, ITransport transport, CancellationToken cancellation)
    {
        var marks = (
            from offset in offsets
            join extent in extents on offset.Key() equals extent.Partition
            where offset.Last?.Offset >= extent.Start && offset.Last.Offset < extent.End
            select (extent.Partition, offset.Last!)).ToDictionary();
        OffsetRange[] ranges = [.. marks.Select(mark => new OffsetRange(mark.Key, mark.Value.Offset, mark.Value.Offset + 1))];
        return
        [
            .. from batch in ranges.Length > 0 ? transport.Read(ranges, batchRecords: 1, cancellation) : []
               from stored in batch.Messages
               where stored.Message.Crc32() != marks[stored.Partition].Crc32
               select stored.Partition.Topic,
        ];
    }

    /// <summary>What a rebuild from the topics would lack, of all that went into a commit or has arrived since.</summary>
    internal static IEnumerable<LostRange> MissingFromHistory(Commit? commit, IReadOnlyList<PartitionExtent> extents)
    {
        StreamPosition stream = commit?.Stream ?? StreamPosition.Start;
        return UnreadOf(stream.Offsets, Replaced(stream.Offsets, extents))
            .Concat(stream.Lost.Where(loss => loss.End is null))
            .Select(loss => loss with { Start = 0 })
            .Distinct()
            .Concat(Unaccepted(Resume([], extents, replaced: []).Lost, commit));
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
        : $"{loss.Topic.Name()} partition {loss.Partition}: the topic was deleted, cut short or made anew. "
            + $"Offsets from {loss.Start} on are lost.";

    /// <exception cref="OperationalException">Something is lost, and the user has not accepted that.</exception>
    internal static void Require(IEnumerable<LostRange> losses, RunOptions options)
    {
        string[] lines = [.. losses.Select(Describe)];
        if (lines.Length > 0 && !options.AcceptLoss)
        {
            string advice = options.Original is null
                ? "Restore them, or pass --accept-loss to go on without them."
                : "A replay needs them all.";
            throw new OperationalException(string.Join('\n', ["The topics no longer hold messages that are needed:", .. lines, advice]));
        }

        Array.ForEach(lines, line => options.Observer(new Notice($"Going on without lost messages. {line}", IsWarning: true)));
    }
}
