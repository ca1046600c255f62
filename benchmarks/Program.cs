using System.CommandLine;
using StreamCarbon.Benchmarks.Coverage;
using StreamCarbon.Benchmarks.Speed;
using StreamCarbon.Contracts;

var worlds = new Option<int>("--worlds") { DefaultValueFactory = _ => 200 };
var countries = new Option<int>("--countries") { DefaultValueFactory = _ => 60 };
var repeats = new Option<int>("--repeats") { Description = "Each figure is the median of so many runs.", DefaultValueFactory = _ => 3 };
var peerRepeats = new Option<int?>("--peer-repeats") { Description = "The same for scikit-learn and ranger. 0 leaves them out." };
var scales = new Option<double[]>("--scale")
{
    Description = "One or more. 1 is the paper's planet.",
    AllowMultipleArgumentsPerToken = true,
    DefaultValueFactory = _ => [0.1, 1],
};
var cells = new Option<int[]>("--cells") { AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => [50_000, 250_000] };
var folder = new Argument<string>("project");
var files = new Argument<string[]>("files");

var coverage = new Command("coverage", "How often the intervals of totals hold the truth, in simulated worlds.") { worlds };
var accountCoverage = new Command("account-coverage", "The same for accounts, in simulated countries.") { countries };
var forest = new Command("forest", "Training and prediction, beside scikit-learn and ranger.") { repeats, peerRepeats };
var rebuild = new Command("rebuild", "A whole project beside pandas and scikit-learn, and updates.") { scales, repeats, peerRepeats };
var kafka = new Command("kafka", "JSON footprints from Kafka to a commit, beside a consumer that discards them.") { repeats };
var hansen = new Command("hansen", "A whole tile of forest loss into the log, beside gdalwarp.");
var account = new Command("account", "An account of a million cells, from 20,000 references.");
var books = new Command("bookkeeping", "300 years of land use, beside the same project with no books.") { cells };
var speed = new Command("speed", "Every benchmark of speed and memory, one after another.") { scales, cells, repeats, peerRepeats };
var timedRun = new Command(TimedRun.Command) { folder };
var timedIngest = new Command(HansenBenchmark.Command) { folder, files };
var timedAccount = new Command(AccountBenchmark.Command) { folder };
(timedRun.Hidden, timedIngest.Hidden, timedAccount.Hidden) = (true, true, true);

int PeerRepeats(ParseResult parsed) => parsed.GetValue(peerRepeats) ?? parsed.GetValue(repeats);
void Forest(ParseResult parsed) => ForestBenchmark.Print(parsed.GetValue(repeats), PeerRepeats(parsed));
Task RebuildAsync(ParseResult parsed) =>
    new RebuildBenchmark(parsed.GetValue(repeats), PeerRepeats(parsed)).PrintAsync(parsed.GetValue(scales)!);

coverage.SetAction(parsed => CoverageStudy.PrintAsync(parsed.GetValue(worlds)));
accountCoverage.SetAction(parsed => AccountStudy.PrintAsync(parsed.GetValue(countries)));
account.SetAction(_ => AccountBenchmark.Print());
books.SetAction(parsed => BookkeepingBenchmark.Print(parsed.GetValue(cells)!));
timedAccount.SetAction(parsed => AccountBenchmark.RunAsync(new ProjectFolder(parsed.GetRequiredValue(folder))));
forest.SetAction(Forest);
kafka.SetAction(parsed => KafkaBenchmark.PrintAsync(parsed.GetValue(repeats)));
rebuild.SetAction(RebuildAsync);
timedRun.SetAction(parsed => TimedRun.PrintAsync(new ProjectFolder(parsed.GetRequiredValue(folder))));
hansen.SetAction(_ => HansenBenchmark.Print());
timedIngest.SetAction(
    parsed => HansenBenchmark.Ingest(new ProjectFolder(parsed.GetRequiredValue(folder)), parsed.GetRequiredValue(files)));
speed.SetAction(async parsed =>
{
    Forest(parsed);
    Console.WriteLine();
    await KafkaBenchmark.PrintAsync(parsed.GetValue(repeats));
    Console.WriteLine();
    HansenBenchmark.Print();
    Console.WriteLine();
    AccountBenchmark.Print();
    Console.WriteLine();
    BookkeepingBenchmark.Print(parsed.GetValue(cells)!);
    Console.WriteLine();
    await RebuildAsync(parsed);
});

var root = new RootCommand("StreamCarbon's benchmarks. They print Markdown.")
{
    speed, forest, kafka, hansen, account, books, rebuild, coverage, accountCoverage, timedRun, timedIngest, timedAccount,
};
return await root.Parse(args).InvokeAsync();
