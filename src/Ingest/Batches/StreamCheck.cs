using System.Buffers.Binary;
using System.Runtime.InteropServices;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Batches;

/// <summary>
/// Walks an Arrow IPC stream's metadata before Apache.Arrow does. That library trusts the lengths and offsets that it finds,
/// so one wrong byte could make it allocate gigabytes or recurse for ever. The slots are those of Arrow's Message.fbs and Schema.fbs.
/// </summary>
internal sealed class StreamCheck
{
    private const int FrameBytes = 8;
    private const int NodeBytes = 16;

    private const byte SchemaHeader = 1;
    private const byte DictionaryHeader = 2;
    private const byte RecordsHeader = 3;

    private const byte TimestampType = 10;
    private const byte UnionType = 14;

    private readonly Allowance rows = new(MessageLimits.MaxBatchRows, "rows");
    private readonly Allowance columns = new(MessageLimits.MaxBatchColumns, "columns");
    private readonly Allowance schemaBytes = new(MessageLimits.MaxBytes, "bytes in its schema");

    /// <summary>Throws if the stream is damaged, passes a limit, or uses a feature that is not read.</summary>
    public void Check(ReadOnlyMemory<byte> stream)
    {
        for (bool isFirst = true; !stream.IsEmpty; isFirst = false)
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(stream.Span[sizeof(int)..]);
            Require(BatchReader.IsBatch(stream.Span));
            if (length == 0)
            {
                Require(!isFirst && stream.Length == FrameBytes, "the message must hold exactly one Arrow stream.");
                return;
            }

            var message = FlatTable.Root(stream.Slice(FrameBytes, length));
            Require(isFirst == (message.Byte(1) == SchemaHeader), "an Arrow stream must have one schema, at its start.");
            CheckHeader(message.Byte(1), message.Table(2)!.Value);
            long bodyLength = message.Long(3);
            Require(!isFirst || bodyLength == 0);
            stream = stream[(FrameBytes + length)..][checked((int)bodyLength)..];
        }
    }

    private static void Require(bool condition, string cause = BadBatchException.Damaged)
    {
        if (!condition)
        {
            throw new BadBatchException(cause);
        }
    }

    private static void CheckArrays(FlatTable batch)
    {
        Require(batch.Table(3) is null, "the batch's buffers are compressed. Send them plain, and let Kafka compress the message.");
        Require(batch.Vector(1, NodeBytes).Length <= MessageLimits.MaxBatchColumns * NodeBytes);
        int buffers = batch.Vector(2, NodeBytes).Length / NodeBytes;
        foreach (long viewBuffers in MemoryMarshal.Cast<byte, long>(batch.Vector(4, sizeof(long)).Span))
        {
            Require(viewBuffers >= 0 && viewBuffers <= buffers);
            buffers -= (int)viewBuffers;
        }
    }

    private void CheckHeader(byte type, FlatTable header)
    {
        if (type == SchemaHeader)
        {
            Require(header.Byte(0) == 0, "the batch is big-endian.");
            CheckFields(header.Tables(1), depth: 1);
            CheckMetadata(header.Tables(2));
        }
        else if (type == DictionaryHeader)
        {
            Require(header.Byte(2) == 0, "the batch has a delta dictionary. Send whole dictionaries.");
            CheckArrays(header.Table(1)!.Value);
        }
        else
        {
            Require(type == RecordsHeader);
            rows.Spend(header.Long(0));
            CheckArrays(header);
        }
    }

    private void CheckFields(IEnumerable<FlatTable> fields, int depth)
    {
        foreach (FlatTable field in fields)
        {
            Require(depth <= MessageLimits.MaxDepth, $"the batch's columns are nested more than {MessageLimits.MaxDepth} deep.");
            columns.Spend(1);
            schemaBytes.Spend(field.Vector(0).Length);

            // A time zone and a union's type ids are the only parts of a type that have a length.
            if (field.Byte(2) is TimestampType or UnionType)
            {
                schemaBytes.Spend(field.Table(3)!.Value.Vector(1, field.Byte(2) == UnionType ? sizeof(int) : 1).Length);
            }

            CheckFields(field.Tables(5), depth + 1);
            CheckMetadata(field.Tables(6));
        }
    }

    private void CheckMetadata(IEnumerable<FlatTable> pairs)
    {
        foreach (FlatTable pair in pairs)
        {
            schemaBytes.Spend(sizeof(long) + pair.Vector(0).Length + pair.Vector(1).Length);
        }
    }
}
