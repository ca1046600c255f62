using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Pipeline.Reading;

public static class Lag
{
    /// <summary>For every topic, the offsets that it holds beyond those given.</summary>
    public static Dictionary<Topic, long> Of(
        IReadOnlyList<PartitionExtent> extents, IReadOnlyDictionary<TopicPartition, long> nextOffsets) =>
        Topics.All.ToDictionary(
            topic => topic,
            topic => extents
                .Where(extent => extent.Partition.Topic == topic)
                .Sum(extent => Math.Max(0, extent.End - Math.Max(extent.Start, nextOffsets.GetValueOrDefault(extent.Partition)))));

    /// <summary>The topics as they were when they ended at these offsets.</summary>
    internal static PartitionExtent[] CutAt(IReadOnlyList<PartitionExtent> extents, IReadOnlyList<PartitionOffset> ends) =>
    [
        .. from extent in extents
           join end in ends on extent.Partition equals end.Key()
           select extent with { Start = Math.Min(extent.Start, end.NextOffset), End = Math.Min(extent.End, end.NextOffset) },
    ];
}
