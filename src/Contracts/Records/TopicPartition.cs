namespace StreamCarbon.Contracts.Records;

public readonly record struct TopicPartition(Topic Topic, int Partition)
{
    public override string ToString() => $"{Topic.Name()} partition {Partition}";
}
