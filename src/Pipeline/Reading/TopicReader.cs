using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Reading;

/// <summary>
/// Feeds the pipeline, and decides where commits fall. It asks for one only at the topics' present end, so a backlog is
/// committed, and trained on, once.
/// </summary>
/// <param name="start">How far the state has come, which after a crash may be past <paramref name="head"/>, or before it.</param>
/// <param name="revisionSlot">Taken for a checkpoint and given back by its commit. Reading goes on meanwhile.</param>
internal sealed class TopicReader(RunContext run, ITransport transport, StreamPosition start, Commit? head, SemaphoreSlim revisionSlot)
{
    /// <summary>A broker that has only just started can leave out topics, or report them short, for a moment.</summary>
    private const int SecondLooks = 3;

    private readonly Dictionary<TopicPartition, PartitionOffset> offsets = start.Offsets.ToDictionary(offset => offset.Key());
    private bool hasReachedTheEnd;
    private bool hasNews = true;

    /// <param name="send">Waits while the pipeline is full.</param>
    /// <param name="modelNeedsRevision">True when a commit is due although no message has come.</param>
    public void Run(Action<Input> send, Func<bool> modelNeedsRevision)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(run.Stop, run.Abort);
        try
        {
            BrokerRetry.Run(run.Options, () => CreateTopics(ending.Token), ending.Token);
            while (true)
            {
                BrokerRetry.Run(run.Options, () => ReadToTheEnd(send, ending.Token), ending.Token);
                if (!run.Options.Follow)
                {
                    break;
                }

                // The slot comes first: while a commit is under way, the head that the triggers look at is about to change.
                if (revisionSlot.CurrentCount > 0 && (hasNews || modelNeedsRevision()))
                {
                    SendCheckpoint(send);
                }

                BrokerRetry.Wait(TimeSpan.FromMilliseconds(run.Settings.Run.PollMs), ending.Token);
            }
        }
        catch (OperationCanceledException) when (run.Stop.IsCancellationRequested)
        {
            // What has been read is committed below.
        }

        // State that is being rebuilt must pass the last commit before the next one, or published rows would vanish.
        if (hasReachedTheEnd || (head?.Stream.Offsets ?? []).All(offset => NextOffset(offset.Key()) >= offset.NextOffset))
        {
            SendCheckpoint(send);
        }
    }

    private long NextOffset(TopicPartition partition) => offsets.GetValueOrDefault(partition)?.NextOffset ?? 0;

    private void SendCheckpoint(Action<Input> send)
    {
        revisionSlot.Wait(run.Abort);
        send(new Checkpoint(run.Options.Clock.GetTimestamp()));
        hasNews = false;
    }

    private void CreateTopics(CancellationToken cancellation)
    {
        if (run.Options.Until is null)
        {
            string[] updates = run.Settings.SendsUpdates ? [Topics.Updates] : [];
            transport.CreateTopics([.. Topics.All.Select(topic => topic.Name()), .. updates], cancellation);
        }
    }

    private void ReadToTheEnd(Action<Input> send, CancellationToken cancellation)
    {
        try
        {
            Read(Locate(send, cancellation), send, cancellation);
        }
        catch (OffsetsExpiredException)
        {
            Read(Locate(send, cancellation), send, cancellation);
        }

        hasReachedTheEnd = true;
    }

    /// <summary>Finds what there is to read, after making sure that nothing before it is lost.</summary>
    private OffsetRange[] Locate(Action<Input> send, CancellationToken cancellation)
    {
        IReadOnlyList<PartitionExtent> extents = Describe(cancellation);
        Topic[] Replaced(IReadOnlyCollection<PartitionOffset> read) =>
            [.. Continuity.Replaced(read, extents), .. Continuity.Rewritten(read, MayBeRewritten(extents), transport, cancellation)];

        Topic[] replaced = Replaced(offsets.Values);
        Reposition resumed = Continuity.Resume([.. offsets.Values], extents, replaced);
        IEnumerable<LostRange> sinceCommit =
            Continuity.UnreadOf(CommittedOffsets(), Replaced(CommittedOffsets()).Except(replaced).ToArray());
        Continuity.Require(Continuity.Unaccepted(resumed.Lost, run.Options.Original ?? head).Concat(sinceCommit), run.Options);
        if (!resumed.Offsets.ToHashSet().SetEquals(offsets.Values) || resumed.Lost.Count > 0)
        {
            send(resumed);
            hasNews = true;
            offsets.Clear();
            resumed.Offsets.ToList().ForEach(offset => offsets[offset.Key()] = offset);
        }

        run.Report(new TopicsDescribed(extents));
        return [.. extents.Select(extent => new OffsetRange(extent.Partition, NextOffset(extent.Partition), extent.End))];
    }

    /// <summary>Reading a message back costs a round trip, so a follower does it again only before reading a topic with no id.</summary>
    private PartitionExtent[] MayBeRewritten(IReadOnlyList<PartitionExtent> extents) =>
        [.. extents.Where(extent => !hasReachedTheEnd || (extent.TopicId is null && extent.End > NextOffset(extent.Partition)))];

    /// <summary>Until the state has caught up, the topics must also hold what the last commit read.</summary>
    private IReadOnlyList<PartitionOffset> CommittedOffsets() => hasReachedTheEnd ? [] : run.Options.Until ?? head?.Stream.Offsets ?? [];

    private IReadOnlyList<PartitionExtent> Describe(CancellationToken cancellation)
    {
        IReadOnlyList<PartitionExtent> extents = transport.Describe(cancellation);
        bool LooksReplaced() => Continuity.Replaced([.. offsets.Values, .. CommittedOffsets()], extents).Length > 0;
        for (int look = 0; look < SecondLooks && run.Settings.Kafka.IsEnabled && LooksReplaced(); look++)
        {
            BrokerRetry.Wait(TimeSpan.FromSeconds(1), cancellation);
            extents = transport.Describe(cancellation);
        }

        return run.Options.Until is null ? extents : Lag.CutAt(extents, run.Options.Until);
    }

    private void Read(OffsetRange[] ranges, Action<Input> send, CancellationToken cancellation)
    {
        OffsetRange[] unread = [.. ranges.Where(range => range.Start < range.End)];
        foreach (MessageBatch batch in unread.Length > 0 ? transport.Read(unread, run.Settings.Run.BatchRecords, cancellation) : [])
        {
            foreach ((TopicPartition partition, long next) in batch.NextOffsets)
            {
                offsets[partition] = offsets[partition] with { NextOffset = next };
            }

            foreach (StoredMessage last in batch.LastOfEachPartition())
            {
                offsets[last.Partition] = offsets[last.Partition] with { Last = new MessageMark(last.Offset, last.Message.Crc32()) };
            }

            send(new RawMessages(batch, [.. offsets.Values]));
            hasNews = true;
        }
    }
}
