using System.CommandLine;
using System.Globalization;

namespace StreamCarbon.Cli.Commands;

internal sealed class NdviCommand : Command
{
    public NdviCommand(Terminal terminal)
        : base("ndvi", "Biomass from growing-season NDVI (Dong et al. 2003): its fit, its provinces, and its sinks.")
    {
        Add(new NdviFitCommand(terminal));
        Add(new NdviProvincesCommand(terminal));
        Add(new NdviSinksCommand(terminal));
    }

    internal static Option<int> Draws(string description)
    {
        var draws = new Option<int>("--draws") { Description = description, HelpName = "N", DefaultValueFactory = _ => 1000 };
        draws.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && int.TryParse(token.Value, CultureInfo.InvariantCulture, out int count)
                && count is < 100 or > 20_000)
            {
                result.AddError($"--draws {count}: give a number from 100 to 20,000.");
            }
        });
        return draws;
    }
}
