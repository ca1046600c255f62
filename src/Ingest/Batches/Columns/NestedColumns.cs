using System.Text.Json;
using Apache.Arrow;

namespace StreamCarbon.Ingest.Batches.Columns;

internal sealed class StructColumn(IArrowArray array, (string Name, Column Column)[] members) : Column(array)
{
    public (string Name, Column Column)[] Members => members;

    public static void WriteObject(Utf8JsonWriter writer, IEnumerable<(string Name, Column Column)> members, int row)
    {
        writer.WriteStartObject();
        foreach ((string name, Column column) in members.Where(member => member.Column.IsPresent(row)))
        {
            writer.WritePropertyName(name);
            column.Write(writer, row);
        }

        writer.WriteEndObject();
    }

    protected override void WriteValue(Utf8JsonWriter writer, int row) => WriteObject(writer, members, row);
}

/// <summary>A list, or with <paramref name="keys"/> a map, which is a JSON object and can therefore hold a null.</summary>
/// <param name="starts">Where each row's items start, and then where the last row's end.</param>
internal sealed class ListColumn(IArrowArray array, int[] starts, Column items, TextColumn? keys = null) : Column(array)
{
    protected override void WriteValue(Utf8JsonWriter writer, int row)
    {
        (keys is null ? (Action)writer.WriteStartArray : writer.WriteStartObject)();
        for (int item = starts[row]; item < starts[row + 1]; item++)
        {
            if (keys is not null)
            {
                writer.WritePropertyName(keys.Bytes(item));
            }

            items.Write(writer, item);
        }

        (keys is null ? (Action)writer.WriteEndArray : writer.WriteEndObject)();
    }
}

/// <summary>Rows that point into a dictionary of values, as a pandas category does.</summary>
internal sealed class CodedColumn(IArrowArray array, Column codes, Column values) : Column(array)
{
    public override bool IsFull => codes.IsFull && values.IsFull;

    public int CodeOf(int row) => checked((int)codes.Integer(row)!.Value);

    public override bool IsPresent(int row) => codes.IsPresent(row) && values.IsPresent(CodeOf(row));

    public override bool HasValue(int row) => codes.IsPresent(row) && values.HasValue(CodeOf(row));

    public override double Number(int row) => values.Number(CodeOf(row));

    public override long? Integer(int row) => values.Integer(CodeOf(row));

    public override string? Name(int row) => values.Name(CodeOf(row));

    public override int? Year(int row) => values.Year(CodeOf(row));

    protected override void WriteValue(Utf8JsonWriter writer, int row) => values.Write(writer, CodeOf(row));
}
