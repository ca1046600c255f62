using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Batches.Columns;
using StreamCarbon.Ingest.Decoding;
using Field = StreamCarbon.Ingest.Decoding.Field;

namespace StreamCarbon.Ingest.Batches;

/// <summary>Decodes one message that is an Arrow IPC stream. Each row means what it would as a JSON message of its own.</summary>
internal sealed class BatchReader(Topic topic, RecordDecoder decoder)
{
    private readonly ColumnOpener opener = new();
    private readonly List<Change> changes = [];
    private int rowsBefore;

    /// <summary>A stream starts with four bytes that no UTF-8 text has.</summary>
    public static bool IsBatch(ReadOnlySpan<byte> message) => message is [0xFF, 0xFF, 0xFF, 0xFF, ..];

    /// <returns>A <see cref="BatchChange"/>, or one <see cref="Rejection"/> if any part of the stream cannot be read.</returns>
    public Change Read(byte[] message)
    {
        try
        {
            new StreamCheck().Check(message);
            using var stream = new ArrowStreamReader(message);
            while (stream.ReadNextRecordBatch() is RecordBatch batch)
            {
                if (batch.Length > 0)
                {
                    ReadRows(new BatchRow(batch, opener), batch.Length);
                }

                rowsBefore += batch.Length;
            }

            return new BatchChange(changes);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Apache.Arrow reports damage with exceptions of many types, the base type among them.
            return new Rejection(null, error is BadBatchException ? error.Message : BadBatchException.Damaged);
        }
    }

    private void ReadRows(BatchRow source, int rows)
    {
        var fields = new FieldReader(source);
        PlainLayers? layers = topic == Topic.Covariates ? PlainLayers.Of(source[Field.Values], rows) : null;
        int plainFrom = 0;
        for (int row = 0; row < rows; row++)
        {
            source.MoveTo(row);
            if (layers is null || !TryKeepInColumns(layers, fields, row))
            {
                AddPlainRows(layers, plainFrom, row);
                plainFrom = row + 1;
                Change change = Decode(fields);
                changes.Add(change is Rejection fault ? new RowRejection(rowsBefore + row + 1, fault, source.ToJson()) : change);
            }
        }

        AddPlainRows(layers, plainFrom, rows);
    }

    private bool TryKeepInColumns(PlainLayers layers, FieldReader fields, int row)
    {
        fields.Forget();
        if (!layers.IsPlain(row) || decoder.DecodeAddress(fields) is not { } address)
        {
            return false;
        }

        (layers.Columns.Cells[row], layers.Columns.Years[row], layers.Columns.Revisions[row]) = address;
        return true;
    }

    private void AddPlainRows(PlainLayers? layers, int start, int end)
    {
        if (start < end)
        {
            changes.Add(new CovariateRows(layers!.Columns, start, end));
        }
    }

    private Change Decode(FieldReader fields)
    {
        try
        {
            fields.Forget();
            return decoder.Decode(topic, fields);
        }
        catch (JsonException error)
        {
            // A map that has one key twice.
            return MessageDecoder.NotJson(error);
        }
    }
}
