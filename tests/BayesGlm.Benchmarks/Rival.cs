using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace BayesGlm.Benchmarks;

/// <summary>What a workload is compared with: a peer's script, or another job of our own.</summary>
internal sealed record Rival(string Name, bool IsPeer, Func<(double Seconds, double[] Estimates)> Run)
{
    public static string Python => Interpreter("BAYESGLM_PYTHON", "python3");

    public static string R => Interpreter("BAYESGLM_RSCRIPT", "Rscript");

    public static string RWithFastglm => Interpreter("BAYESGLM_FASTGLM_RSCRIPT", R);

    public static Rival Own(string name, Func<Answer> job) => new(name, IsPeer: false, () =>
    {
        Measurement best = Measurement.BestOfThree(job);
        return (best.Seconds, best.Answer.Estimates);
    });

    /// <summary>A script in peers/ that prints its seconds and then its estimates on its last line.</summary>
    public static Rival Peer(string name, string interpreter, string script, Func<string[]> arguments) => new(name, IsPeer: true, () =>
    {
        string line = ChildProcess.LastLine(interpreter, [Path.Combine(AppContext.BaseDirectory, "peers", script), .. arguments()]);
        double[] numbers = [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        return (numbers[0], numbers[1..]);
    });

    /// <summary>Writes a file for a peer: a line of column names, then each column as doubles, a factor's being its level numbers.</summary>
    public static string Export(Dataset data, string scratch, params string[] factors)
    {
        string path = Path.Combine(scratch, "data.bin");
        using FileStream file = File.Create(path);
        file.Write(Encoding.UTF8.GetBytes(string.Join(' ', data.ColumnNames) + "\n"));
        foreach (string name in data.ColumnNames)
        {
            file.Write(MemoryMarshal.AsBytes<double>(factors.Contains(name) ? LevelNumbers(data, name) : data.Numbers(name)));
        }

        return path;
    }

    private static double[] LevelNumbers(Dataset data, string name)
    {
        var numbers = data.Levels(name).Index().ToDictionary(level => level.Item, level => (double)level.Index);
        return [.. data.Texts(name).Select(level => numbers[level!])];
    }

    private static string Interpreter(string variable, string usual) => Environment.GetEnvironmentVariable(variable) ?? usual;
}
