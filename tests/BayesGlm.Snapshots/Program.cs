using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using BayesGlm.Snapshots;

// Records what the library gives for many seeded models, so that two commits can be compared on one machine.
JsonSerializerOptions json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };
switch (args)
{
    case ["write", string path, string count]:
        IEnumerable<Snapshot> snapshots = Enumerable.Range(0, int.Parse(count, CultureInfo.InvariantCulture))
            .SelectMany(seed => Snapshot.AllOf(new SeededModel(seed)));
        File.WriteAllLines(path, snapshots.Select(snapshot => JsonSerializer.Serialize(snapshot, json)));
        return 0;

    case ["compare", string before, string after]:
        (Snapshot Before, Snapshot After)[] pairs = [.. Read(before).Zip(Read(after))];
        string[] changes = [.. pairs.Select(pair => pair.Before.ChangeTo(pair.After)).OfType<string>()];
        Array.ForEach(changes, Console.WriteLine);
        int refusals = pairs.Count(pair => pair.Before.Values.Length == 0);
        Console.WriteLine($"{changes.Length} of {pairs.Length} results changed; {refusals} of the earlier ones were refusals.");
        return changes.Length == 0 ? 0 : 1;

    default:
        Console.Error.WriteLine("Usage: write <file> <models> | compare <earlier file> <later file>");
        return 2;
}

IEnumerable<Snapshot> Read(string path) => File.ReadLines(path).Select(line => JsonSerializer.Deserialize<Snapshot>(line, json)!);
