using BayesGlm;
using BayesGlm.Benchmarks;
using BayesGlm.Benchmarks.Workloads;

if (args is [StreamWorkload.Command, string path])
{
    StreamWorkload.FitSource(path);
    return 0;
}

Workload[] all =
[
    new DenseWorkload(),
    new FactorsWorkload(),
    new ReferenceWorkload(),
    new JeffreysWorkload(),
    new SizeWorkload(),
    new CrossedLinearWorkload(),
    new CrossedLogitWorkload(),
    new SlopesWorkload(),
    new ManyLevelsWorkload(),
    new SmoothWorkload(),
    new TweedieWorkload(),
    new CorrelatedWorkload("exchangeable", WorkingCorrelation.Exchangeable),
    new CorrelatedWorkload("ar1", WorkingCorrelation.Autoregressive),
    new LassoPathWorkload(),
    new PricingWorkload(),
    .. FamilyWorkload.All,
    new QuineWorkload(),
    new BootWorkload(),
    new ShrinkWorkload(),
    new PosteriorWorkload(),
    new HierarchicalPosteriorWorkload(),
    new WidePosteriorWorkload(),
    new CsvWorkload(),
    new StreamWorkload(),
    new ManyRowsWorkload(),
    new IdsWorkload(),
    new ParquetWorkload(),
    new SeparatedWorkload(),
    new ScoreWorkload(),
];

if (Settings.Parse(args, all) is not { } settings)
{
    Console.Error.WriteLine(Settings.Usage(all));
    return 2;
}

if (!settings.IsSingleCall)
{
    Console.WriteLine(Report.Header(settings));
}

bool allWell = true;
foreach (Workload workload in settings.Workloads)
{
    DirectoryInfo scratch = Directory.CreateTempSubdirectory("bayesglm-benchmark");
    try
    {
        Contest contest = workload.Prepare(settings.Size, scratch.FullName);
        if (settings.IsSingleCall)
        {
            Console.WriteLine(Measurement.Once(contest.Ours).Seconds);
        }
        else
        {
            Report report = Report.Run(workload, contest, settings);
            Console.WriteLine(report);
            allWell &= report.Agrees;
        }
    }
    catch (BenchmarkException failure)
    {
        Console.Error.WriteLine($"{workload.Name}: {failure.Message}");
        allWell = false;
    }
    finally
    {
        scratch.Delete(recursive: true);
    }
}

return allWell ? 0 : 1;
