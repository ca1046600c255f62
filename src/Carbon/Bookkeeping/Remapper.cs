using System.Runtime.InteropServices;
using StreamCarbon.Carbon.Biomass;
using StreamCarbon.Carbon.Disturbances;
using StreamCarbon.Carbon.Stocks;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;

namespace StreamCarbon.Carbon.Bookkeeping;

/// <summary>What one of a project's tiles has in one year.</summary>
/// <param name="Covariates">Read only if they are needed.</param>
public sealed record TileYear(MappedYear Mapped, DisturbedCell[] Disturbed, Lazy<Covariates> Covariates);

/// <summary>Shares a tile's stocks and clearing among the bookkeeping cells by area, so that their sums are conserved.</summary>
public sealed class Remapper(BookkeepingRules rules, LiveCarbon carbon)
{
    private readonly Region project = rules.Regridder.Project;
    private readonly IReadOnlyList<string> climateLayers = rules.Settings.ClimateLayers;

    /// <param name="years">All of the project's, in order.</param>
    /// <param name="biomes">The covariates of the first year.</param>
    public RemappedCell[] Remap(Tile tile, IEnumerable<TileYear> years, int yearCount, int[] everMapped, Covariates biomes)
    {
        var cells = new Dictionary<Cell, RemappedCell>();
        var partsByIndex = new (RemappedCell Cell, double Ha)[]?[project.CellsPerTile];
        int quantities = RemappedCell.ClimateHa + (2 * climateLayers.Count);
        RemappedCell Open(Cell cell) => CollectionsMarshal.GetValueRefOrAddDefault(cells, cell, out _)
            ??= new RemappedCell(cell, new double[rules.Parameters.Pfts.Count], new double[yearCount * quantities], quantities);
        (RemappedCell Cell, double Ha)[] PartsOf(int index) => partsByIndex[index] ??=
        [
            .. from part in rules.Regridder.PartsOf(project.CellOf(tile, index))
               select (Open(part.Cell), part.Share * project.Grid.AreaHa(project.CellOf(tile, index).Row)),
        ];

        for (int index = 0; index < project.CellsPerTile; index++)
        {
            if (rules.PftOfBiome(biomes.Value(KnownLayers.Biome, index)) is int pft)
            {
                Array.ForEach(PartsOf(index), part => part.Cell.PftHa[pft] += part.Ha);
            }
        }

        foreach ((RemappedCell cell, double hectares) in everMapped.SelectMany(PartsOf))
        {
            cell.MappedHa += hectares;
        }

        foreach ((int year, TileYear data) in years.Index())
        {
            AddYear(year, data, everMapped, PartsOf);
        }

        return [.. cells.Values.OrderBy(cell => (cell.Cell.Row, cell.Cell.Column))];
    }

    private void AddYear(int year, TileYear data, int[] everMapped, Func<int, (RemappedCell Cell, double Ha)[]> partsOf)
    {
        void Add(int index, int quantity, double perHa)
        {
            foreach ((RemappedCell cell, double hectares) in partsOf(index))
            {
                cell.In(year)[quantity] += perHa * hectares;
            }
        }

        int position = 0;
        foreach (int index in everMapped)
        {
            if (position < data.Mapped.Cells.Length && data.Mapped.Cells[position] == index)
            {
                (double agbMgHa, double bgbMgHa) = carbon.BiomassOf(data.Mapped.CellAt(position++));
                Add(index, RemappedCell.CarbonMgc, carbon.DensityMgcHa(agbMgHa, bgbMgHa));
            }
            else
            {
                Add(index, RemappedCell.UnmappedHa, 1);
            }

            for (int layer = 0; layer < climateLayers.Count; layer++)
            {
                if (data.Covariates.Value.Value(climateLayers[layer], index) is var value && !double.IsNaN(value))
                {
                    Add(index, RemappedCell.ClimateHa + (2 * layer), 1);
                    Add(index, RemappedCell.ClimateHa + (2 * layer) + 1, value);
                }
            }
        }

        foreach (DisturbedCell cell in data.Disturbed.Where(cell => rules.Settings.LossAsClearing && cell.Area.ClearedHa > 0))
        {
            Add(cell.Index, RemappedCell.ClearedHa, cell.Area.ClearedHa / partsOf(cell.Index).Sum(part => part.Ha));
        }
    }
}
