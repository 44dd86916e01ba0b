import { Component } from 'react';

/** Calls `run` at each commit, before the browser paints. A layout effect would warn on React 18's server. */
export class OnCommit extends Component<{ run: () => void }> {
  override componentDidMount(): void {
    this.props.run();
  }

  override componentDidUpdate(): void {
    this.props.run();
  }

  override render(): null {
    return null;
  }
}
