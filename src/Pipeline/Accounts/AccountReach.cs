using StreamCarbon.Carbon.Accounts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Pipeline.Applying;
using StreamCarbon.Pipeline.Revising;
using StreamCarbon.Pipeline.State;

namespace StreamCarbon.Pipeline.Accounts;

/// <summary>Finds the tiles whose part of the account a revision changes.</summary>
/// <param name="isAnew">Whether the revision keeps no file of the last commit.</param>
internal sealed class AccountReach(RunContext run, AppliedState state, AccountChoice choice, bool isAnew)
{
    private readonly AccountSettings settings = run.Settings.Accounts;

    /// <summary>The account reads the static covariates, and those of its two years.</summary>
    public static bool IsRead(Unit unit, AccountSettings settings) => unit.Subject == Subject.Covariates
        && (unit.Year == Unit.Static || unit.Year == settings.Period?.Opening || unit.Year == settings.Period?.Closing);

    /// <param name="work">What the other tables need, in the order of the tiles.</param>
    public TileWork[] AddTo(TileWork[] work)
    {
        if (choice.Model is null && !choice.IsNew)
        {
            return work;
        }

        Tile[] changed = [.. state.Changes.Units.Where(unit => IsRead(unit, settings)).Select(unit => unit.Tile).Distinct()];
        HashSet<Tile> affected = [.. changed, .. work.Where(ChangesOpening).Select(tile => tile.Tile)];
        if (isAnew || choice.IsNew)
        {
            affected.UnionWith(WithData());
        }
        else if (changed.Length > 0 && choice.Model!.Model.Covariates.Sources.Any(source => source.IsTextured))
        {
            affected.UnionWith(changed.SelectMany(tile => PeriodTile.Neighbours(tile, run.Region)).Intersect(WithData()));
        }

        return
        [
            .. from tile in work.UnionBy(affected.Select(tile => new TileWork(tile, [], [], RemapFrom: null)), tile => tile.Tile)
               orderby tile.Tile.Row, tile.Tile.Column
               select tile with { AffectsAccount = affected.Contains(tile.Tile) },
        ];
    }

    private IEnumerable<Tile> WithData() => state.View.Units().Where(unit => IsRead(unit, settings)).Select(unit => unit.Tile);

    /// <summary>A carried stock holds every disturbance up to its year.</summary>
    private bool ChangesOpening(TileWork work) => settings is { OpensWithStocks: true, Period.Opening: int opening }
        && (work.RemapFrom <= opening || work.DisturbanceYears.Any(year => year <= opening));
}
