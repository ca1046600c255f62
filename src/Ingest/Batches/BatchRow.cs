using System.Text.Json;
using Apache.Arrow;
using StreamCarbon.Ingest.Batches.Columns;
using StreamCarbon.Ingest.Decoding;
using Column = StreamCarbon.Ingest.Batches.Columns.Column;
using Field = StreamCarbon.Ingest.Decoding.Field;

namespace StreamCarbon.Ingest.Batches;

/// <summary>The fields of one row of a record batch at a time. Unknown columns are never opened.</summary>
internal sealed class BatchRow : FieldSource
{
    private readonly Column?[] columns = new Column?[Fields.Count];
    private readonly List<Field> sometimesGiven = [];
    private readonly ulong alwaysGiven;
    private int row;

    public BatchRow(RecordBatch batch, ColumnOpener opener)
    {
        string[] names = [.. batch.Schema.FieldsList.Select(column => column.Name)];
        RequireDistinct(names);
        foreach ((int index, string name) in names.Index())
        {
            if (Fields.Named(name) is Field field)
            {
                Column column = columns[(int)field] = opener.Open(name, batch.Column(index), batch.Length);
                if (column.IsFull)
                {
                    alwaysGiven |= field.Bit();
                }
                else
                {
                    sometimesGiven.Add(field);
                }
            }
        }
    }

    public Column? this[Field field] => columns[(int)field];

    public static void RequireDistinct(string[] names)
    {
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is string repeated)
        {
            throw new BadBatchException($"the batch has two columns named {Excerpt.Quoted(repeated)}.");
        }
    }

    public void MoveTo(int index)
    {
        row = index;
        Given = alwaysGiven;
        foreach (Field field in sometimesGiven)
        {
            Given |= this[field]!.HasValue(row) ? field.Bit() : 0;
        }
    }

    public byte[] ToJson() => Column.ToJson(writer => StructColumn.WriteObject(
        writer, from column in columns.Index() where column.Item is not null select (((Field)column.Index).Name(), column.Item), row));

    public override JsonElement Json(Field field) => this[field]!.Json(row);

    public override double Number(Field field) => this[field]!.Number(row);

    public override long? Integer(Field field) => this[field]!.Integer(row);

    public override string? Name(Field field) => this[field]!.Name(row);

    public override int? YearOfDate() => this[Field.Date]!.Year(row);
}
