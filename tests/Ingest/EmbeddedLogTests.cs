using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Ingest.Transports.Embedded;

namespace StreamCarbon.Tests.Ingest;

public sealed class EmbeddedLogTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly EmbeddedLog log;

    public EmbeddedLogTests() => log = new EmbeddedLog(scratch.Root);

    public void Dispose()
    {
        log.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public async Task A_reader_sees_only_whole_appends_while_several_writers_race()
    {
        Task writing = Task.WhenAll(Enumerable.Range(0, 4).Select(writer => Task.Run(
            () => Array.ForEach(
                new int[20], _ => log.Append("plots", Enumerable.Repeat(new Message(null, [(byte)writer]), 50), Cancellation)),
            Cancellation)));

        for (bool isLast = false; !isLast;)
        {
            isLast = writing.IsCompleted;
            Assert.All(ReadAll().Chunk(50), append => Assert.Equal(Enumerable.Repeat(append[0], 50), append));
        }

        await writing;
        Assert.Equal(4000, ReadAll().Length);
    }

    [Fact]
    public void An_append_that_fails_halfway_leaves_nothing()
    {
        log.Append("plots", [new(null, [1])], Cancellation);
        IEnumerable<Message> failing =
            Enumerable.Range(0, 100).Select(index => index < 99 ? new Message(null, new byte[9000]) : throw new IOException());

        Assert.Throws<IOException>(() => log.Append("plots", failing, Cancellation));
        log.Append("plots", [new(null, [2])], Cancellation);

        Assert.Equal([1, 2], ReadAll());
    }

    [Fact]
    public void A_flipped_bit_is_reported_with_its_offset()
    {
        log.Append("plots", [new(null, [1]), new(null, [2])], Cancellation);
        byte[] bytes = File.ReadAllBytes(scratch["plots/messages"]);
        bytes[^1] ^= 1;
        File.WriteAllBytes(scratch["plots/messages"], bytes);

        Assert.Contains("offset 1 fails its checksum", Assert.Throws<OperationalException>(ReadAll).Message);
    }

    private byte[] ReadAll() =>
    [
        .. log.Read([.. log.Describe(Cancellation).Select(topic => new OffsetRange(topic.Partition, 0, topic.End))], 64, Cancellation)
            .SelectMany(batch => batch.Messages)
            .Select(stored => stored.Message.Value![0]),
    ];
}
