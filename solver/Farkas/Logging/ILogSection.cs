namespace Farkas.Logging;

/// <summary>Turns the events of one phase into text, and passes over all others.</summary>
internal interface ILogSection
{
    void Write(ProgressEvent progress);
}
