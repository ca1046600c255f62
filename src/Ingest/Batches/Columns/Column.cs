using System.Buffers;
using System.Text.Json;
using Apache.Arrow;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Batches.Columns;

/// <summary>
/// An Arrow array, seen as the JSON values that it stands for. A null is a field that is left out, and NaN is JSON's null.
/// The shortcuts are those of <see cref="FieldSource"/>.
/// </summary>
internal abstract class Column(IArrowArray array)
{
    private static readonly JsonWriterOptions WriterOptions =
        new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public bool HasNulls { get; } = array.NullCount != 0 || array is NullArray;

    public int Length => array.Length;

    /// <summary>True only if every row <see cref="HasValue"/>.</summary>
    public virtual bool IsFull => !HasNulls;

    public static byte[] ToJson(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, WriterOptions))
        {
            write(writer);
        }

        return buffer.WrittenSpan.ToArray();
    }

    public virtual bool IsPresent(int row) => !HasNulls || array.IsValid(row);

    /// <summary>Present, and not NaN.</summary>
    public virtual bool HasValue(int row) => IsPresent(row);

    public virtual double Number(int row) => double.NaN;

    public virtual long? Integer(int row) => null;

    public virtual string? Name(int row) => null;

    public virtual int? Year(int row) => null;

    public virtual JsonElement Json(int row) => JsonElement.Parse(ToJson(writer => Write(writer, row)), MessageDecoder.JsonOptions);

    public void Write(Utf8JsonWriter writer, int row)
    {
        if (HasValue(row))
        {
            WriteValue(writer, row);
        }
        else
        {
            writer.WriteNullValue();
        }
    }

    protected abstract void WriteValue(Utf8JsonWriter writer, int row);
}
