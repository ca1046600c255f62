using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>The fields of a JSON object with no nesting or escapes in it, found in one pass and with no document built.</summary>
internal sealed class FlatJsonRecord : FieldSource
{
    private const int MaxUnknownFields = 32;

    private readonly byte[] json;
    private Tokens tokens;
    private int? yearOfDate;

    private FlatJsonRecord(byte[] json) => this.json = json;

    /// <param name="json">Valid UTF-8.</param>
    /// <returns>Null for any other text, valid or not.</returns>
    public static FlatJsonRecord? TryRead(byte[] json)
    {
        if (json is not [(byte)'{', ..] || json.Length > ushort.MaxValue || json.AsSpan(1).ContainsAny("\\{["u8))
        {
            return null;
        }

        try
        {
            var record = new FlatJsonRecord(json);
            return record.TryScan() ? record : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public override JsonElement Json(Field field) => JsonElement.Parse(TextOf(field));

    public override double Number(Field field) =>
        TextOf(field) is var text && Utf8Parser.TryParse(text, out double number, out int length) && length == text.Length
            ? number
            : double.NaN;

    public override long? Integer(Field field) =>
        TextOf(field) is var text && Utf8Parser.TryParse(text, out long number, out int length) && length == text.Length ? number : null;

    public override string? Name(Field field) => TextOf(field) switch
    {
        [(byte)'"', .. var text, _] => Encoding.UTF8.GetString(text),
        var text when !text.ContainsAnyExceptInRange((byte)'0', (byte)'9') => Encoding.UTF8.GetString(text),
        _ => null,
    };

    public override int? YearOfDate() => yearOfDate;

    private ReadOnlySpan<byte> TextOf(Field field) => json.AsSpan(tokens[(int)field].Start, tokens[(int)field].Length);

    /// <returns>False if a name may have been given twice.</returns>
    private bool TryScan()
    {
        Span<int> unknownNames = stackalloc int[MaxUnknownFields];
        int unknownCount = 0;
        var reader = new Utf8JsonReader(json);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            ReadOnlySpan<byte> name = reader.ValueSpan;
            reader.Read();
            if (Fields.Named(name) is Field field)
            {
                if (!TryKeep(field, ref reader))
                {
                    return false;
                }

                continue;
            }

            int hash = (int)System.IO.Hashing.XxHash3.HashToUInt64(name);
            if (unknownCount == MaxUnknownFields || unknownNames[..unknownCount].Contains(hash))
            {
                return false;
            }

            unknownNames[unknownCount++] = hash;
        }

        return !reader.Read();
    }

    private bool TryKeep(Field field, ref Utf8JsonReader reader)
    {
        if (tokens[(int)field].Length > 0)
        {
            return false;
        }

        tokens[(int)field] = new Token((ushort)reader.TokenStartIndex, (ushort)(reader.BytesConsumed - reader.TokenStartIndex));
        Given |= reader.TokenType == JsonTokenType.Null ? 0 : field.Bit();
        if (field == Field.Date && reader.TokenType == JsonTokenType.String && reader.TryGetDateTimeOffset(out DateTimeOffset time))
        {
            yearOfDate = time.Year;
        }

        return true;
    }

    /// <summary>Where a value stands in the text, with its quotes.</summary>
    private readonly record struct Token(ushort Start, ushort Length);

    /// <summary>One for each <see cref="Field"/>.</summary>
    [InlineArray(50)]
    private struct Tokens
    {
        private Token first;
    }
}
