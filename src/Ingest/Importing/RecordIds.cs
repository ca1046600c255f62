using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing;

internal readonly record struct NamedRow(ulong Content, long Revision, string File, string Place);

/// <summary>Gives the rows of one file ids, such that ingesting it twice changes nothing and no row replaces another by accident.</summary>
/// <param name="named">The ids that rows have given, in this file and in those that are sent with it.</param>
internal sealed class RecordIds(string fileName, Dictionary<string, NamedRow> named)
{
    private static readonly string[] PlaceFields = ["site", "province"];

    private readonly Dictionary<ulong, int> alikeRows = [];
    private readonly Dictionary<UInt128, int> ordinalOfRow = [];

    /// <summary>Rows that are the same, in every column, as an earlier one.</summary>
    public int Repeats { get; private set; }

    /// <param name="isTable">In a table one id on two rows is a mistake. In JSON Lines it is a correction.</param>
    public void Assign(Draft draft, bool isTable)
    {
        // A product that is no table makes its own ids.
        if (draft.Original is null || draft.Fault is not null)
        {
            return;
        }

        string? placeField = !isTable || draft["id"] is not null ? null : Array.Find(PlaceFields, field => draft[field] is not null);
        if (placeField is not null)
        {
            // With the year in the id, a remeasurement never replaces an earlier visit.
            string group = draft.Text("group") is string name ? $"{name}:" : "";
            draft["id"] = Draft.Json($"{group}{draft.Text(placeField)}:{draft.YearText()}");
        }

        if (draft["id"] is not string id)
        {
            draft["id"] = draft["deleted"] == "true" ? null : Draft.Json(FromContent(draft));
        }
        else if (isTable)
        {
            CheckUnique(draft, id, placeField);
        }
    }

    private static ReadOnlySpan<byte> BytesOf(string text) => MemoryMarshal.AsBytes(text.AsSpan());

    /// <summary>Rows that differ only in unused columns are separate measurements, and are numbered.</summary>
    private string FromContent(Draft draft)
    {
        string content = draft.Content();
        UInt128 row = XxHash128.HashToUInt128(BytesOf(string.Join('\0', [.. draft.Original!.Values, draft.Original.Geometry])));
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

    private void CheckUnique(Draft draft, string id, string? placeField)
    {
        long revision = long.TryParse(draft["revision"], CultureInfo.InvariantCulture, out long given) ? given : 0;
        var row = new NamedRow(XxHash3.HashToUInt64(BytesOf(draft.Content())), revision, fileName, draft.Where);
        if (!named.TryGetValue(id, out NamedRow earlier) || revision > earlier.Revision)
        {
            named[id] = row;
            return;
        }

        if (earlier.Content == row.Content)
        {
            Repeats++;
            return;
        }

        // On a partition the later message wins, whatever its revision.
        string advice = revision < earlier.Revision ? "That has a higher revision, so it must come later: sort the rows by revision."
            : placeField is not null ? "Give each measurement its own id, with --map id=COLUMN."
            : "An id names one measurement. If it names a plot that is remeasured, use --map site=COLUMN. For no ids, --map id=";
        string place = earlier.File == fileName ? earlier.Place : $"{earlier.Place} of {earlier.File}";
        draft.Fault = new Rejection(placeField ?? "id", $"{Excerpt.Of(id)} is also on {place}, with other values. {advice}");
    }
}
