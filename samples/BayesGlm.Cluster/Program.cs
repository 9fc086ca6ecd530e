using System.Globalization;
using BayesGlm.Cluster;

CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case []:
        return await LostSilo.Run() ? 0 : 1;
    case ["benchmark"]:
        return await Benchmark.Run(rows: 4_000_000) ? 0 : 1;
    case ["benchmark", var count] when int.TryParse(count, out int rows) && rows >= 100_000:
        return await Benchmark.Run(rows) ? 0 : 1;
    case [SiloProcess.Command, .. var settings]:
        await SiloProcess.Serve(settings);
        return 0;
    default:
        Console.Error.WriteLine("Give no arguments to lose a silo in mid-fit, or: benchmark [rows, 100000 or more]");
        return 2;
}
