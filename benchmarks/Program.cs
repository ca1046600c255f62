using System.Globalization;
using StreamCarbon.Benchmarks.Coverage;

switch (args)
{
    case ["coverage"]:
        await CoverageStudy.PrintAsync(worlds: 200);
        return 0;
    case ["coverage", string worlds]:
        await CoverageStudy.PrintAsync(int.Parse(worlds, CultureInfo.InvariantCulture));
        return 0;
    default:
        Console.Error.WriteLine("usage: dotnet run --project benchmarks --configuration Release -- coverage [WORLDS]");
        return 2;
}
