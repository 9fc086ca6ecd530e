using ScottPlot;

namespace BayesGlm.Samples;

/// <summary>The samples' pictures, which go in a folder beside the program so that they overwrite nothing of the user's.</summary>
internal static class SamplePlots
{
    public static void Save(Plot plot, string name, TextWriter output, int height = 480)
    {
        string path = Path.Join(Directory.CreateDirectory(Path.Join(AppContext.BaseDirectory, "plots")).FullName, name + ".png");
        plot.ScaleFactor = 1.5;
        plot.SavePng(path, 1080, height * 3 / 2);
        output.WriteLine($"Saved {path}");
    }
}
