using System.Globalization;
using System.Text;
using System.Text.Json;
using Apache.Arrow;

namespace StreamCarbon.Ingest.Batches.Columns;

internal sealed class NullColumn(IArrowArray array) : Column(array)
{
    public override bool IsPresent(int row) => false;

    protected override void WriteValue(Utf8JsonWriter writer, int row) => writer.WriteNullValue();
}

internal sealed class FlagColumn(BooleanArray array) : Column(array)
{
    private static readonly JsonElement True = JsonElement.Parse("true");
    private static readonly JsonElement False = JsonElement.Parse("false");

    public override JsonElement Json(int row) => array.GetValue(row) == true ? True : False;

    protected override void WriteValue(Utf8JsonWriter writer, int row) => Json(row).WriteTo(writer);
}

internal sealed class DecimalColumn(Decimal128Array array) : Column(array)
{
    protected override void WriteValue(Utf8JsonWriter writer, int row) => writer.WriteRawValue(array.GetString(row));
}

/// <param name="bytesOf">A row's UTF-8 text.</param>
internal sealed class TextColumn(IArrowArray array, Func<int, ReadOnlySpan<byte>> bytesOf) : Column(array)
{
    public ReadOnlySpan<byte> Bytes(int row) => bytesOf(row);

    public override string Name(int row) => Encoding.UTF8.GetString(bytesOf(row));

    public override int? Year(int row) =>
        DateOnly.TryParseExact(Name(row), "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date) ? date.Year : null;

    protected override void WriteValue(Utf8JsonWriter writer, int row) => writer.WriteStringValue(bytesOf(row));
}

/// <summary>Dates, or times as their dates in UTC. One beyond the calendar stays a number, which is then refused as a date.</summary>
/// <param name="counts">Since the start of 1970.</param>
internal sealed class DateColumn(IArrowArray array, Func<int, long> counts, long countsPerDay) : Column(array)
{
    private static readonly int Epoch = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    public override int? Year(int row) => DateOf(row)?.Year;

    protected override void WriteValue(Utf8JsonWriter writer, int row) => writer.WriteRawValue(
        DateOf(row) is DateOnly date
            ? string.Create(CultureInfo.InvariantCulture, $"\"{date:O}\"")
            : counts(row).ToString(CultureInfo.InvariantCulture));

    private DateOnly? DateOf(int row)
    {
        (long days, long rest) = Math.DivRem(counts(row), countsPerDay);
        long number = Epoch + days - (rest < 0 ? 1 : 0);
        return number >= 0 && number <= DateOnly.MaxValue.DayNumber ? DateOnly.FromDayNumber((int)number) : null;
    }
}
