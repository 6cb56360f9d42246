using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ClusterMcd.Cli;

/// <summary>A command whose help ends with examples.</summary>
internal abstract class ExampledCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public string[] Examples => examples;
}

internal sealed class ExamplesHelp(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExamplesHelp((HelpAction)help.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        int code = standard.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        Console.WriteLine("Examples:");
        foreach (
            string example in (command as ExampledCommand)?.Examples
                ?? command.Subcommands.OfType<ExampledCommand>().Select(child => child.Examples[0])
        )
            Console.WriteLine($"  clustermcd {example}");
        return code;
    }
}
