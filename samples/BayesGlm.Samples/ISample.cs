namespace BayesGlm.Samples;

/// <summary>A short example. Any class that implements this becomes a command, and the tests run it.</summary>
internal interface ISample
{
    /// <summary>The command that runs it.</summary>
    string Name { get; }

    /// <summary>One line for the list of commands.</summary>
    string Summary { get; }

    void Run(TextWriter output);
}
