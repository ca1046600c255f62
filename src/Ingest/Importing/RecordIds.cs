using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing;

/// <summary>Gives the rows of one file ids, such that ingesting it twice changes nothing and no row replaces another by accident.</summary>
internal sealed class RecordIds
{
    private readonly Dictionary<ulong, int> alikeRows = [];
    private readonly Dictionary<UInt128, int> ordinalOfRow = [];
    private readonly Dictionary<string, (ulong Content, string Place)> named = [];

    /// <summary>Rows that are the same, in every column, as an earlier one.</summary>
    public int Repeats { get; private set; }

    /// <param name="isTable">In a table one id on two rows is a mistake. In JSON Lines it is a correction.</param>
    public void Assign(Draft draft, bool isTable)
    {
        if (draft.Verbatim is not null || draft.Fault is not null)
        {
            return;
        }

        bool namedBySite = isTable && draft["id"] is null && draft["site"] is not null;
        if (namedBySite)
        {
            // With the year in the id, a remeasurement never replaces an earlier visit.
            string year = draft["year"] ?? string.Concat((draft["date"] ?? "").Trim('"').Take(4));
            draft["id"] = Draft.Json($"{JsonSerializer.Deserialize<string>(draft["site"]!)}:{year}");
        }

        if (draft["id"] is not string id)
        {
            draft["id"] = draft["deleted"] == "true" ? null : Draft.Json(FromContent(draft));
        }
        else if (isTable)
        {
            CheckUnique(draft, id, namedBySite);
        }
    }

    private static ReadOnlySpan<byte> BytesOf(string text) => MemoryMarshal.AsBytes(text.AsSpan());

    /// <summary>Rows that differ only in unused columns are separate measurements, and are numbered.</summary>
    private string FromContent(Draft draft)
    {
        string content = draft.Content();
        UInt128 row = XxHash128.HashToUInt128(BytesOf(draft.Original));
        if (ordinalOfRow.TryGetValue(row, out int ordinal))
        {
            Repeats++;
        }
        else
        {
            ordinal = ++CollectionsMarshal.GetValueRefOrAddDefault(alikeRows, XxHash3.HashToUInt64(BytesOf(content)), out _);
            ordinalOfRow[row] = ordinal;
        }

        string hash = ContentHash.Of(content)[..24];
        return ordinal == 1 ? hash : $"{hash}-{ordinal}";
    }

    private void CheckUnique(Draft draft, string id, bool namedBySite)
    {
        ulong content = XxHash3.HashToUInt64(BytesOf(draft.Content()));
        string key = $"{id}@{draft["revision"]}";
        if (named.TryAdd(key, (content, draft.Place)))
        {
            return;
        }

        if (named[key].Content == content)
        {
            Repeats++;
            return;
        }

        string advice = namedBySite
            ? "Give each measurement its own id, with --map id=COLUMN."
            : "An id names one measurement. If it names a plot that is remeasured, use --map site=COLUMN.";
        draft.Fault = new Rejection(namedBySite ? "site" : "id", $"{Excerpt.Of(id)} is also on {named[key].Place}, with other values. {advice}");
    }
}
