using System.CommandLine;
using StreamCarbon.Benchmarks.Coverage;
using StreamCarbon.Benchmarks.Speed;

var worlds = new Option<int>("--worlds") { DefaultValueFactory = _ => 200 };
var coverage = new Command("coverage", "How often the intervals of totals hold the truth, in simulated worlds.") { worlds };
coverage.SetAction(parsed => CoverageStudy.PrintAsync(parsed.GetValue(worlds)));

var repeats = new Option<int>("--repeats") { Description = "Each figure is the median of so many runs.", DefaultValueFactory = _ => 3 };
var alone = new Option<bool>("--no-peers") { Description = "Time only StreamCarbon, as for profiling." };
var forest = new Command("forest", "Training and prediction, beside scikit-learn and ranger.") { repeats, alone };
forest.SetAction(parsed => ForestBenchmark.Print(parsed.GetValue(repeats), withPeers: !parsed.GetValue(alone)));

var scale = new Option<double>("--scale") { Description = "1 is the paper's planet.", DefaultValueFactory = _ => 0.1 };
var rebuild = new Command("rebuild", "A whole project beside pandas and scikit-learn, and then one update.") { scale, repeats, alone };
rebuild.SetAction(
    parsed => RebuildBenchmark.PrintAsync(parsed.GetValue(scale), parsed.GetValue(repeats), withPeer: !parsed.GetValue(alone)));

var kafka = new Command("kafka", "JSON footprints from Kafka to a commit, beside a bare consumer.") { repeats };
kafka.SetAction(parsed => KafkaBenchmark.PrintAsync(parsed.GetValue(repeats)));

var root = new RootCommand("StreamCarbon's benchmarks. They print Markdown.") { coverage, forest, rebuild, kafka };
return await root.Parse(args).InvokeAsync();
