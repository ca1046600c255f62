using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Carbon.Uncertainty;

/// <summary>Squares of cells, counted like them, in the order of their rows and columns.</summary>
/// <param name="Loads">For each, the sum of its cells' residual SDs.</param>
public sealed record Blocks(Cell[] Places, PerMeasure[] Loads)
{
    /// <param name="parts">No two share a block.</param>
    internal static Blocks Join(IReadOnlyList<Blocks> parts)
    {
        long[] keys = new long[parts.Sum(part => part.Places.Length)];
        var origins = new (int Part, int Block)[keys.Length];
        for (int part = 0, next = 0; part < parts.Count; part++)
        {
            for (int block = 0; block < parts[part].Places.Length; block++, next++)
            {
                (keys[next], origins[next]) = (KeyOf(parts[part].Places[block]), (part, block));
            }
        }

        Array.Sort(keys, origins);
        return new Blocks(Array.ConvertAll(keys, PlaceOf), Array.ConvertAll(origins, origin => parts[origin.Part].Loads[origin.Block]));
    }

    internal static long KeyOf(Cell place) => ((long)place.Row << 32) + place.Column;

    internal static Cell PlaceOf(long key) => new((int)(key >> 32), (int)key);

    /// <summary>Where each row starts and ends.</summary>
    internal List<Range> Rows()
    {
        var rows = new List<Range>();
        for (int start = 0, end = 1; end <= Places.Length; end++)
        {
            if (end == Places.Length || Places[end].Row != Places[start].Row)
            {
                rows.Add(start..end);
                start = end;
            }
        }

        return rows;
    }
}
